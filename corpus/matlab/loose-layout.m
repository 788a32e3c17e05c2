% A line end within ( ) is a blank, and a row may start with a comma.
% expect: a = 3
% expect: b = [3 3]
% expect: c = [1;2]
% expect: d = [4;5]
% expect: e = []
a = mod(7, % seven
        4);
b = [(1
      +2) 3];
c = ([1
      2]);
d = [,4; ,5];
e = [,];
