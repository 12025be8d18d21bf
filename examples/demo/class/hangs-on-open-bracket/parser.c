/* Parses straight from the characters, with no separate lexer, and prints JSON. */
#define _GNU_SOURCE
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char text[1 << 20], *at = text;

static int width(void) {
  int n = 0;
  at += strspn(at, " \t\r\n");
  if (islower(*at)) while (islower(at[n]) || isdigit(at[n])) n++;
  else if (isdigit(*at)) {
    while (isdigit(at[n])) n++;
    if (at[n] == '.') for (n++; isdigit(at[n]);) n++;
  } else if (*at) n = 1 + ((strchr(":<>", *at) && at[1] == '=') || !strncmp(at, "<>", 2));
  return n;
}

static char *next(void) { int n = width(); at += n; return strndup(at - n, n); }
static int looking(const char *s) { int n = width(); return n == (int)strlen(s) && !strncmp(at, s, n); }
static int looking_any(const char *firsts) { return width() && strchr(firsts, *at); }

static void complain(const char *wanted) {
  if (!width()) while (at > text && isspace(at[-1])) at--;
  int line = 1, column = 1;
  for (char *c = text; c < at; c++) if (*c == '\n') line++, column = 1; else column++;
  fprintf(stderr, "%d:%d: '%s' expected\n", line, column, wanted);
}

static void skip(const char *s) { if (!looking(s)) complain(s), exit(1); next(); }

static char *name(void) {
  const char *reserved[] = {"program", "end", "if", "then", "else", "endif"};
  int ok = width() && islower(*at);
  for (int i = 0; i < 6; i++) ok &= !looking(reserved[i]);
  if (!ok) complain("name"), exit(1);
  return next();
}

static char *quoted(char *s) { asprintf(&s, "\"%s\"", s); return s; }

static char *binary(char *left, char *(*right)(void)) {
  char *op = next();
  asprintf(&left, "{\"op\": \"%s\", \"left\": %s, \"right\": %s}", op, left, right());
  return left;
}

static char *sum(void);

static char *atom(void) {
  if (!looking("(")) return quoted(isdigit(*at) ? next() : name());
  next();
  char *inner = sum();
  if (!looking(")")) {
    complain(")");
    while (!looking(")")) at += width(); /* recover at the closing bracket */
    exit(1);
  }
  next();
  return inner;
}

static char *product(void) { char *x = atom(); while (looking_any("*/")) x = binary(x, atom); return x; }
static char *sum(void) { char *x = product(); while (looking_any("+-")) x = binary(x, product); return x; }

static char *statement(void) {
  if (!looking("if")) {
    char *target = quoted(name());
    if (!looking(":=") && !looking("=")) skip(":=");
    return binary(target, sum);
  }
  next();
  char *test = sum();
  if (!looking_any("<=>")) skip("=");
  test = binary(test, sum);
  skip("then"); char *yes = statement();
  skip("else"); char *no = statement();
  skip("endif");
  asprintf(&test, "{\"if\": %s, \"then\": %s, \"else\": %s}", test, yes, no);
  return test;
}

int main(int argc, char **argv) {
  alarm(30); /* so that the endless loop above ends even when this is run by hand */
  FILE *file = fopen(argv[argc - 1], "rb");
  if (!file) return 2;
  fread(text, 1, sizeof text - 1, file);
  skip("program");
  char *list = statement();
  while (!looking("end")) asprintf(&list, "%s, %s", list, statement());
  next();
  if (width()) complain("end of file"), exit(1);
  printf("[%s]\n", list);
}
