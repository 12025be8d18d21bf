"""MicroLang2: a lexer, and a parser that builds nested tuples."""

import sys

KEYWORDS = {"program", "end", "if", "then", "else", "endif"}
LETTERS = set("abcdefghijklmnopqrstuvwxyz")
DIGITS = set("0123456789")


def tokens(source):
    last = (1, 1)
    for number, line in enumerate(source.split("\n"), 1):
        i = 0
        while i < len(line):
            start, i = i, i + 1
            if line[start] in " \t\r":
                continue
            if line[start] in LETTERS:
                while line[i : i + 1] in LETTERS:
                    i += 1
                kind = line[start:i] if line[start:i] in KEYWORDS else "name"
            elif line[start] in DIGITS:
                while line[i : i + 1] in DIGITS or (
                    line[i : i + 1] == "." and "." not in line[start:i]
                ):
                    i += 1
                kind = "number"
            else:
                if line[start : i + 1] in (":=", "<=", ">=", "<>"):
                    i += 1
                kind = line[start:i] if line[start].isascii() else "illegal"
            yield kind, line[start:i], (number, start + 1)
            last = (number, i + 1)
    yield "end of file", "", last


class Parser:
    def __init__(self, source):
        self.rest = tokens(source)
        self.kind, self.text, self.place = next(self.rest)

    def take(self, *kinds):
        if self.kind not in kinds:
            line, column = self.place
            where = "" if ")" in kinds else f"{line}:{column}: "
            sys.exit(f"{where}expected {' or '.join(kinds)}, found {self.text or self.kind}")
        text = self.text
        self.kind, self.text, self.place = next(self.rest, (None, None, None))
        return text

    def program(self):
        tree = [self.take("program"), self.statement()]
        while self.kind in ("name", "if"):
            tree.append(self.statement())
        self.take("end")
        self.take("end of file")
        return tuple(tree)

    def statement(self):
        first = self.take("name", "if")
        if first != "if":
            return (self.take(":="), first, self.expression())
        left = self.expression()
        condition = (self.take("=", "<>", "<", "<=", ">", ">="), left, self.expression())
        self.take("then")
        yes = self.statement()
        self.take("else")
        no = self.statement()
        self.take("endif")
        return ("if", condition, yes, no)

    def expression(self):
        tree = self.factor()
        while self.kind in ("+", "-", "*", "/"):
            tree = (self.take(self.kind), tree, self.factor())
        return tree

    def factor(self):
        tree = self.take("name", "number", "(")
        if tree == "(":
            tree = self.expression()
            self.take(")")
        return tree


if __name__ == "__main__":
    with open(sys.argv[1], encoding="utf-8", newline="") as file:
        print(Parser(file.read()).program())
