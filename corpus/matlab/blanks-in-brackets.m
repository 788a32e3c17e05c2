% expect: a = [1 -2]
% expect: b = -1
% expect: c = -1
% expect: d = [-1 -3]
% expect: e = [3 1]
% A sign with a blank before it and none after starts an element.
a = [1 -2];
b = [1 - 2];
c = [1-2];
d = [1 - 2 -3];
x = 3;
e = [x (1)];
