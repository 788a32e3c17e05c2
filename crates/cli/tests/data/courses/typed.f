/* says: ISWIM has no types */
twice = lambda f:Nat->Nat. lambda x:Nat. f (f x);
twice add1 0;
