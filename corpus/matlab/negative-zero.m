% expect: z = [-0 -1]
% expect: m = -0
% Doubles have two zeros, and so does the translation.
z = -1 * [0 1];
m = mod(3, -3);
