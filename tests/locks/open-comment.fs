% The first comment lacks its end and runs on to that of the next, so the time lock is gone.
1                      ( flag
height 1000 > or_die
dup and                ( flag )
