/* Recursive descent for MicroLang2. Each rule returns its tree as text. */
#include <stdlib.h>
#include <string.h>

#include "lexer.h"

static FILE *in;
static Token token;

static void fail(const char *expected) {
    fprintf(stderr, "%d:%d: expected %s, found %s\n", token.line, token.column, expected, token.text);
    exit(1);
}

static int is(const char *text) { return strcmp(token.text, text) == 0; }

static char *advance(void) {
    char *text = token.text;
    token = next_token(in);
    return text;
}

static char *expect(const char *text) {
    if (!is(text)) fail(text);
    return advance();
}

static char *node(const char *head, const char *left, const char *right) {
    char *tree = malloc(strlen(head) + strlen(left) + strlen(right) + 5);
    sprintf(tree, "(%s %s %s)", head, left, right);
    return tree;
}

static char *pair(const char *first, const char *second) {
    char *both = malloc(strlen(first) + strlen(second) + 2);
    sprintf(both, "%s %s", first, second);
    return both;
}

static char *expression(void);

static char *factor(void) {
    if (token.kind == NAME || token.kind == NUMBER) return advance();
    if (!is("(")) fail("a name, a number or (");
    advance();
    char *inner = expression();
    expect(")");
    return inner;
}

static char *term(void) {
    char *tree = factor();
    while (is("*") || is("/")) {
        char *op = advance();
        tree = node(op, tree, factor());
    }
    return tree;
}

static char *expression(void) {
    char *tree = term();
    while (is("+") || is("-")) {
        char *op = advance();
        tree = node(op, tree, term());
    }
    return tree;
}

static char *bool_expr(void) {
    char *left = expression();
    if (token.kind != SYMBOL || !strchr("=<>", token.text[0])) fail("a relation");
    char *op = advance();
    return node(op, left, expression());
}

static char *statement(void) {
    if (token.kind == NAME) {
        char *name = advance();
        expect(":=");
        return node(":=", name, expression());
    }
    if (!is("if")) fail("a name or if");
    advance();
    char *condition = bool_expr();
    expect("then");
    char *yes = statement();
    expect("else");
    char *no = statement();
    expect("endif");
    return node("if", condition, pair(yes, no));
}

static char *program(void) {
    expect("program");
    char *statements = statement();
    while (token.kind == NAME || is("if")) statements = pair(statements, statement());
    expect("end");
    if (token.kind != END_OF_FILE) fail("end of file");
    return statements;
}

int main(int argc, char **argv) {
    if (argc != 2 || !(in = fopen(argv[1], "rb"))) {
        fprintf(stderr, "usage: parser FILE\n");
        return 2;
    }
    advance();
    printf("(program %s)\n", program());
    return 0;
}
