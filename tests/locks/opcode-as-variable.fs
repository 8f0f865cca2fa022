% All three names are opcodes, so nothing here is a variable. It compiles, and faults when it is run.
32 length !
2 accounts !
3 channels !
