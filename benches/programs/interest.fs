( 2,000 accounts earn 0.37% in each of 240 months, and pay a fee )
long 0 2000
begin
  dup >r widen long 1000003 mul64
  240 begin
    swap dup long 37 mul64 long 10000 div64 add64 long 25 sub64
    swap 1 - dup not
  until drop
  add64 r> 1 - dup not
until drop
