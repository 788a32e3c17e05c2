% expect: kinds = [1 2 3 4]
kinds = [];
for x = [-5 0 5 50]
  if x < 0
    k = 1;
  elseif x == 0
    k = 2;
  elseif x < 10
    k = 3;
  else
    k = 4;
  end
  kinds(end + 1) = k;
end
