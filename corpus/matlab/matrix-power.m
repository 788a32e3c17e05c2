% expect: F = [89 55;55 34]
% expect: column = [55;34]
F = [1 0
     0 1];
for k = 1:10
  F = F * [1 1; 1 0];
end
column = F(:, end);
