( A recurrence of three terms and a checksum, all in variables )
1 A !  2 B !  3 C !  0 Check !  0 I !
begin I @ 500000 < while
  A @ B @ + C @ + 1000003 rem Next !
  B @ A !  C @ B !  Next @ C !
  Check @ 31 * Next @ bxor Check !
  1 I +!
repeat
Check @
