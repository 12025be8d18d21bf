import sys

from lexer import lex

with open(sys.argv[1], encoding="utf-8") as source:
    table = lex(source.read())[::-1]


def token():
    return table[-1][2]


def parse_token(*wanted):
    line, lexeme, found = table.pop()
    if found not in wanted:
        print(f"line {line}: unexpected {lexeme}; expected one of: {' '.join(wanted)}")
        sys.exit(1)
    return lexeme


def parse_factor():
    if token() != "(":
        return parse_token("ident", "int", "float", "(")
    parse_token("(")
    tree = parse_expression()
    parse_token(")")
    return tree


def parse_term():
    tree = parse_factor()
    while token() in ("*", "/"):
        tree = f"({parse_token('*', '/')} {tree} {parse_factor()})"
    return tree


def parse_expression():
    tree = parse_term()
    while token() in ("+", "-"):
        tree = f"({parse_token('+', '-')} {tree} {parse_term()})"
    return tree


def parse_if():
    parse_token("if")
    left = parse_expression()
    tree = f"({parse_token('=', '<=', '>=', '<', '>', '<>')} {left} {parse_expression()})"
    for keyword in ("then", "else"):
        parse_token(keyword)
        tree += " " + parse_statement()
    parse_token("endif")
    return f"(if {tree})"


def parse_statement():
    if token() == "if":
        return parse_if()
    name = parse_token("ident", "if")
    return f"({parse_token(':=')} {name} {parse_expression()})"


def parse_program():
    parse_token("program")
    statements = [parse_statement()]
    while token() != "end":
        statements.append(parse_statement())
    parse_token("end")
    return f"(program {' '.join(statements)})"


print(parse_program())
