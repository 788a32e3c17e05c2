% expect: w = [9 12 18]
% expect: y = 12
% expect: u = [12 18]
x = 3;
v = [x, x + 1, 2 * x];
w = 2 * v + v;
y = w(x - 1);
u = w(2:3);
