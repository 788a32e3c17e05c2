% expect: r = [1 0 0]
% A test holds if it has elements and none is zero.
r = [0 0 0];
if [1 2 3], r(1) = 1; end
if [1 0 3], r(2) = 1; end
if [], r(3) = 1; end
