{- Pairs, the way the lecture did them.
   expect: 3 -}
swap p = pair (snd p) (fst p)
max a b
  = if < a b
      then b
      else a
first = \p->p (\a b->a)

max 2 (first (swap (pair 1 3)))
