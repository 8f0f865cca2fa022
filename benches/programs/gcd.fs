( The sum of gcd[n, 720720] up to 100,000: a call and a short inner loop )
: gcd ( a b -- d ) begin dup while swap over rem repeat drop ;
0 100000
begin
  dup 720720 gcd call rot + swap
  1 - dup not
until drop
