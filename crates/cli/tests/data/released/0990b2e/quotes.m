% expect: a = "it's"
% expect: b = "say "hi""
% expect: c = "50% it's"
% expect: n = 4
a = 'it''s';
b = "say ""hi""";
c = ['50% ' a];
n = length(a);
