% expect: v = [0.5 1 1.5]
% expect: r = [0 0.1 0.2 0.3]
% expect: third = 0.333333333333333
% This has no translation.
v = 0.5 * [1 2 3];
r = 0:0.1:0.3;
third = 1 / 3;
