% expect: v = [1 2 5 7 9]
v = [5 2 9 1 7];
for i = 2:length(v)
  j = i;
  while j > 1 && v(j - 1) > v(j)
    v([j-1 j]) = v([j j-1]);
    j = j - 1;
  end
end
disp(v)
