# A finite automaton: the state so far and the class of the next character give the next state.
MOVES = {
    ("start", "letter"): "ident",
    ("ident", "letter"): "ident",
    ("ident", "digit"): "ident",
    ("start", "digit"): "int",
    ("int", "digit"): "int",
    ("int", "."): "float",
    ("float", "digit"): "float",
    (":", "="): ":=",
    ("<", "="): "<=",
    (">", "="): ">=",
}
RESERVED = ("program", "end", "if", "then", "else", "endif")


def class_of(char):
    if "a" <= char <= "z":
        return "letter"
    return "digit" if "0" <= char <= "9" else char


def lex(text):
    """Returns rows of (line, lexeme, token)."""
    table, line, state, lexeme = [], 1, "start", ""
    for char in text + " ":
        if state != "start" and (state, class_of(char)) not in MOVES:
            table.append((line, lexeme, lexeme if lexeme in RESERVED else state))
            state, lexeme = "start", ""
        if char == "\n":
            line += 1
        elif char not in " \t\r":
            state = MOVES.get((state, class_of(char)), char)
            lexeme += char
    return table + [(table[-1][0] if table else 1, "end of file", "eof")]
