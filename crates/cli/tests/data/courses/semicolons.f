/* Booleans, in the style of a textbook's checker. */
// expect: 2
tru = lambda t. lambda f. t;
fls = lambda t. lambda f. f;
test = lambda l. lambda m. lambda n. l m n;  // a conditional

test fls 1 2;
