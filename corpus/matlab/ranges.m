% expect: a = [1 2 3 4]
% expect: b = [2 3 4]
% expect: down = [5 3 1]
% expect: empty = []
% expect: n = 0
% A colon binds less tightly than +.
n = 3;
a = 1:n+1;
b = (1:n)+1;
down = 5:-2:0;
empty = 5:1;
n = length(empty);
