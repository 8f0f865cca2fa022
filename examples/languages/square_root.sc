INPUT, 1f, 6
MARK, "improve"
    ROLL, 2
    PICK, 3, PICK, 2, DIV, ADD, 2, DIV, PRINTLN
    ROLL, 2, 1, SUB
    DUP, 0, IF, FIN, ENDIF
GOTO, "improve"
