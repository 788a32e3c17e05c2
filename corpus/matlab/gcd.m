% expect: a = 21
a = 1071;
b = 462;
while b ~= 0
  r = mod(a, b);
  a = b;
  b = r;
end
disp(a)
