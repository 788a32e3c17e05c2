% expect: s = 0
% expect: k = []
% The body never runs, and the variable is left empty.
s = 0;
k = 7;
for k = 3:1
  s = s + k;
end
