# Expressions go through the shunting-yard algorithm; statements are parsed by descent.
import re
import sys

LEXEME = re.compile(r"[a-z][a-z0-9]*|[0-9]+\.?[0-9]*|:=|<=|>=|<>|[-+*/()=<>]")
PRIORITY = {"(": 0, "+": 1, "-": 1, "*": 2, "/": 2}
KEYWORDS = ["program", "end", "if", "then", "else", "endif"]


class ParseError(Exception):
    pass


class Translator:
    def __init__(self, text):
        self.text = text
        self.found = list(LEXEME.finditer(text))
        self.index = 0

    @property
    def lexeme(self):
        return self.found[self.index][0] if self.index < len(self.found) else ""

    def is_name(self):
        return self.lexeme[:1].isalpha() and self.lexeme not in KEYWORDS

    def step(self, allowed=True):
        if not allowed:
            offset = self.found[self.index].start() if self.lexeme else len(self.text.rstrip())
            lines = self.text[:offset].split("\n")
            raise ParseError(
                f"{len(lines)}:{len(lines[-1]) + 1}: unexpected {self.lexeme or 'end of text'}"
            )
        lexeme = self.lexeme
        self.index += 1
        return lexeme

    def word(self, wanted):
        return self.step(self.lexeme == wanted)

    def expression(self):
        operands, operators = [], []

        def reduce(priority):
            while operators and PRIORITY[operators[-1]] >= priority:
                operands[-2:] = [[operators.pop(), *operands[-2:]]]

        while True:
            while self.lexeme == "(":
                operators.append(self.step())
            operands.append(self.step(self.is_name() or self.lexeme[:1].isdigit()))
            while "(" in operators and not PRIORITY.get(self.lexeme):
                self.word(")")
                reduce(1)
                operators.pop()
            reduce(PRIORITY.get(self.lexeme) or 1)
            if not PRIORITY.get(self.lexeme):
                return operands[0]
            operators.append(self.step())

    def statement(self):
        if self.is_name():
            name = self.step()
            return [self.word(":="), name, self.expression()]
        tree, left = [self.word("if")], self.expression()
        tree.append([self.step(self.lexeme[:1] in ("<", "=", ">")), left, self.expression()])
        for arm in "then", "else":
            self.word(arm)
            tree.append(self.statement())
        self.word("endif")
        return tree

    def program(self):
        tree = [self.word("program")]
        while self.lexeme != "end":
            tree.append(self.statement())
        self.step()
        self.word("")
        return tree


def draw(tree, prefix=""):
    label, *children = tree if isinstance(tree, list) else [tree]
    print(label)
    for number, child in enumerate(children, 1):
        last = number == len(children)
        print(prefix + ("`-- " if last else "|-- "), end="")
        draw(child, prefix + ("    " if last else "|   "))


if __name__ == "__main__":
    try:
        with open(sys.argv[1], encoding="utf-8") as file:
            draw(Translator(file.read()).program())
    except ParseError as error:
        sys.exit(str(error))
