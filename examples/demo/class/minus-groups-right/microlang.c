/*
 * MicroLang2 by precedence climbing.
 * The whole file is cut into tokens first.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyz"
#define DIGITS "0123456789"

static struct token { char *s; int row, col; } *tokens, *t;

static int among(const char *s, const char *list)
{
	char padded[40];
	snprintf(padded, sizeof padded, " %s ", s);
	return strlen(s) < 30 && strstr(list, padded) != NULL;
}

static void tokenize(const char *s)
{
	int row = 0, col = 1, n;
	t = tokens = calloc(strlen(s) + 1, sizeof *t);
	*t = (struct token){ "", 0, 1 };
	for (; *s; s += n, col += n) {
		n = 1;
		if (*s == '\n')
			row++, col = 0;
		if (strchr(" \t\r\n", *s))
			continue;
		if (strchr(LETTERS, *s))
			n = strspn(s, LETTERS DIGITS);
		else if (strchr(DIGITS, *s) && s[n = strspn(s, DIGITS)] == '.')
			n += 1 + strspn(s + n + 1, DIGITS);
		else if (among((char[]){ s[0], s[1], 0 }, " := <= >= <> "))
			n = 2;
		*t++ = (struct token){ strndup(s, n), row, col };
		*t = (struct token){ "", row, col + n };
	}
	t = tokens;
}

static char *need(int ok, const char *what)
{
	if (!ok) {
		fprintf(stderr, "error at %d:%d: wanted %s, got \"%s\"\n", t->row, t->col, what, t->s);
		exit(1);
	}
	return t++->s;
}

static void keyword(const char *s) { need(!strcmp(t->s, s), s); }

static int at_name(void)
{
	return strspn(t->s, LETTERS) && !among(t->s, " program end if then else endif ");
}

static int priority(void) { return among(t->s, " * / ") ? 2 : among(t->s, " + - "); }

static char *expr(int lowest)
{
	char *left;
	if (!strcmp(t->s, "(")) {
		t++;
		left = expr(1);
		keyword(")");
	} else {
		left = need(at_name() || strspn(t->s, DIGITS), "an operand");
	}
	for (int level; (level = priority()) >= lowest;) {
		char *op = t++->s;
		char *right = expr(*op == '-' ? level : level + 1);
		char *both = malloc(strlen(left) + strlen(right) + 6);
		sprintf(both, "(%s %s %s)", op, left, right);
		left = both;
	}
	return left;
}

static void statement(FILE *out)
{
	if (strcmp(t->s, "if")) {
		char *name = need(at_name(), "a statement");
		keyword(":=");
		fprintf(out, " (:= %s %s)", name, expr(1));
		return;
	}
	t++;
	char *left = expr(1);
	char *relation = need(among(t->s, " = < > <= >= <> "), "a relation");
	fprintf(out, " (if (%s %s %s)", relation, left, expr(1));
	keyword("then");
	statement(out);
	if (!strcmp(t->s, "else")) {
		t++;
		statement(out);
	}
	keyword("endif");
	fputc(')', out);
}

int main(int argc, char **argv)
{
	static char source[1 << 20];
	char *tree;
	size_t size;
	FILE *in = argc > 1 ? fopen(argv[1], "rb") : NULL, *out = open_memstream(&tree, &size);
	if (!in)
		return 2;
	fread(source, 1, sizeof source - 1, in);
	tokenize(source);
	keyword("program");
	do
		statement(out);
	while (strcmp(t->s, "end"));
	t++;
	need(!*t->s, "the end of the file");
	fclose(out);
	printf("(program%s)\n", tree);
	return 0;
}
