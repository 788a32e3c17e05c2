-- says: ISWIM has no types
double :: Int -> Int
double n = + n n
double 2
