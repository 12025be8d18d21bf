// Lab 3. The tree is built first and printed afterwards.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { T_ID = 256, T_NUM, T_ASSIGN, T_REL, T_BAD, T_EOF, T_PROGRAM, T_END, T_IF, T_THEN, T_ELSE, T_ENDIF };
const char *words[] = {"program", "end", "if", "then", "else", "endif"};

struct Node { char *label; struct Node *child, *next; };

char src[1 << 20], *p = src, *lineStart = src, *lexeme;
int tok, line = 1, tokLine, tokCol;

void scan() {
    tokLine = line; tokCol = p - lineStart + 1;
    for (; *p && strchr(" \r\n", *p); p++)
        if (*p == '\n') { line++; lineStart = p + 1; }
    if (!*p) { tok = T_EOF; lexeme = "<eof>"; return; }
    tokLine = line; tokCol = p - lineStart + 1;
    char *start = p;
    if (islower(*p)) { p += strspn(p, "abcdefghijklmnopqrstuvwxyz0123456789"); tok = T_ID; }
    else if (isdigit(*p)) {
        p += strspn(p, "0123456789");
        if (*p == '.') p += 1 + strspn(p + 1, "0123456789");
        tok = T_NUM;
    }
    else if (!strncmp(p, ":=", 2)) { p += 2; tok = T_ASSIGN; }
    else if (!strncmp(p, "<=", 2) || !strncmp(p, ">=", 2) || !strncmp(p, "<>", 2)) { p += 2; tok = T_REL; }
    else if (strchr("<>=", *p)) { p++; tok = T_REL; }
    else { tok = strchr("+-*/()", *p) ? *p : T_BAD; p++; }
    lexeme = strndup(start, p - start);
    for (int i = 0; i < 6; i++)
        if (!strcmp(lexeme, words[i])) tok = T_PROGRAM + i;
}

struct Node *match(int wanted) {
    if (tok != wanted) {
        printf("%d:%d: syntax error near '%s'\n", tokLine, tokCol, lexeme);
        exit(1);
    }
    struct Node *n = calloc(1, sizeof *n);
    n->label = lexeme;
    scan();
    return n;
}

struct Node *add(struct Node *parent, struct Node *child) {
    struct Node **last = &parent->child;
    while (*last) last = &(*last)->next;
    *last = child;
    return parent;
}

struct Node *parseExpr();

struct Node *parseFactor() {
    if (tok == T_ID || tok == T_NUM) return match(tok);
    match('(');
    struct Node *n = parseExpr();
    match(')');
    return n;
}

struct Node *parseTerm() {
    struct Node *n = parseFactor();
    while (tok == '*' || tok == '/') { n = add(match(tok), n); add(n, parseFactor()); }
    return n;
}

struct Node *parseExpr() {
    struct Node *n = parseTerm();
    while (tok == '+' || tok == '-') { n = add(match(tok), n); add(n, parseTerm()); }
    return n;
}

struct Node *parseStatement() {
    struct Node *n, *left;
    if (tok != T_IF) {
        left = match(T_ID);
        n = add(match(T_ASSIGN), left);
        return add(n, parseExpr());
    }
    n = match(T_IF);
    left = parseExpr();
    struct Node *cond = add(match(T_REL), left);
    add(n, add(cond, parseExpr()));
    if (tok == T_THEN) scan();
    add(n, parseStatement());
    match(T_ELSE);
    add(n, parseStatement());
    match(tok == T_END ? T_END : T_ENDIF);
    return n;
}

void show(struct Node *n) {
    printf(n->child ? "(%s" : "%s", n->label);
    for (struct Node *c = n->child; c; c = c->next) { putchar(' '); show(c); }
    if (n->child) putchar(')');
}

int main(int argc, char *argv[]) {
    FILE *f = fopen(argv[argc - 1], "r");
    if (!f) return 2;
    fread(src, 1, sizeof src - 1, f);
    scan();
    struct Node *root = match(T_PROGRAM);
    do add(root, parseStatement()); while (tok != T_END);
    match(T_END);
    match(T_EOF);
    show(root);
    puts("");
}
