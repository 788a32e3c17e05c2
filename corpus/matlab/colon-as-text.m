% The text ':' is a subscript as a lone colon is, even from a variable.
% expect: column = [1;3;2;4]
% expect: row = [3 4]
% expect: twice = [58 58]
A = [1 2; 3 4];
every = ':';
column = A(':');
row = A(2, every);
v = 1:60;
twice = v('::');
