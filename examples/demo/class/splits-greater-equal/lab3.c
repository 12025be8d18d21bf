/* A scanner in Wirth's manner (ch and sym), and a parser that prints an indented tree. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum {
  programSym, endSym, ifSym, thenSym, elseSym, endifSym,
  ident, number, becomes, relop, addop, mulop, lparen, rparen, other, eof
} Symbol;
static const char *Names[] = {
  "program", "end", "if", "then", "else", "endif",
  "identifier", "number", ":=", "relation", "+", "*", "(", ")", "?", "end of text"
};

typedef struct Tree { char *text; struct Tree *sons[3], *brother; } Tree;

static FILE *source;
static int ch, line = 1, symLine, n;
static Symbol sym;
static char id[512];

static void NextCh(void) {
  if (n < 511) { id[n++] = ch; id[n] = 0; }
  if (ch == '\n') line++;
  ch = fgetc(source);
}

static int Letter(void) { return ch >= 'a' && ch <= 'z'; }
static int Digit(void) { return ch >= '0' && ch <= '9'; }

static void GetSym(void) {
  symLine = line;
  while (ch == ' ' || ch == '\t' || ch == '\r' || ch == '\n') NextCh();
  n = 0;
  if (ch == EOF) { sym = eof; return; }
  symLine = line;
  if (Letter()) {
    while (Letter() || Digit()) NextCh();
    for (sym = programSym; sym < ident && strcmp(id, Names[sym]); sym++) {}
  } else if (Digit()) {
    NextCh();
    if (ch == '.') do NextCh(); while (Digit());
    sym = number;
  } else {
    NextCh();
    switch (id[0]) {
      case '+': case '-': sym = addop; break;
      case '*': case '/': sym = mulop; break;
      case '(': sym = lparen; break;
      case ')': sym = rparen; break;
      case '=': case '>': sym = relop; break;
      case '<': sym = relop; if (ch == '=' || ch == '>') NextCh(); break;
      case ':': if (ch == '=') { NextCh(); sym = becomes; } else sym = other; break;
      default: sym = other;
    }
  }
}

static Tree *Expect(Symbol s, Tree *firstSon) {
  if (sym != s) { printf("line %d: %s expected\n", symLine, Names[s]); exit(1); }
  Tree *t = calloc(1, sizeof(Tree));
  t->text = strdup(id); t->sons[0] = firstSon;
  GetSym();
  return t;
}

static Tree *Expression(void);

static Tree *Factor(void) {
  if (sym != lparen) return Expect(sym == number ? number : ident, NULL);
  GetSym(); Tree *t = Expression(); Expect(rparen, NULL);
  return t;
}

static Tree *Term(void) {
  Tree *t = Factor();
  while (sym == mulop) { t = Expect(mulop, t); t->sons[1] = Factor(); }
  return t;
}

static Tree *Expression(void) {
  Tree *t = Term();
  if (sym == addop) { t = Expect(addop, t); t->sons[1] = Term(); }
  return t;
}

static Tree *Statement(void) {
  Tree *t;
  if (sym == ifSym) {
    t = Expect(ifSym, NULL);
    t->sons[0] = Expect(relop, Expression()); t->sons[0]->sons[1] = Expression();
    Expect(thenSym, NULL); t->sons[1] = Statement();
    Expect(elseSym, NULL); t->sons[2] = Statement();
    Expect(endifSym, NULL);
  } else {
    t = Expect(becomes, Expect(ident, NULL)); t->sons[1] = Expression();
  }
  return t;
}

static void Print(Tree *t, int depth) {
  for (; t; t = t->brother) {
    printf("%*s%s\n", 2 * depth, "", t->text);
    for (int i = 0; i < 3; i++) Print(t->sons[i], depth + 1);
  }
}

int main(int argc, char **argv) {
  if (argc < 2 || !(source = fopen(argv[1], "r"))) return 2;
  NextCh(); GetSym();
  Tree *root = Expect(programSym, NULL), *last = root->sons[0] = Statement();
  while (sym == ident || sym == ifSym) last = last->brother = Statement();
  Expect(endSym, NULL); Expect(eof, NULL);
  Print(root, 0);
  return 0;
}
