% expect: seen = [1 2 3]
% expect: k = 30
% The range is evaluated once, so neither assignment changes the rounds.
n = 3;
seen = [];
for k = 1:n
  seen = [seen k];
  k = 10 * k;
  n = 100;
end
