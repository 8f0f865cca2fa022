% The last Deadline lacks its `@` and pushes its slot, 1, so the test is true at any height above 1.
900000 Deadline !
Deadline @ 0 > or_die
height Deadline >
