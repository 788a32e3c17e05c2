% expect: found = [2 3 5 7 11 13 17 19]
n = 20;
numbers = 1:n;
keep = numbers > 1;
for p = 2:4
  keep(2*p:p:n) = 1 < 0;
end
found = numbers(keep);
