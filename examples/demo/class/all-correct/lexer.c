#include "lexer.h"

#include <ctype.h>
#include <string.h>

static const char *KEYWORDS[] = {"program", "end", "if", "then", "else", "endif"};

static int line = 1, column = 1;
static char text[1024];
static size_t length;

static int peek(FILE *in) { return ungetc(getc(in), in); }

static void take(FILE *in) {
    int c = getc(in);
    if (length < sizeof text - 1) text[length++] = c;
    text[length] = '\0';
    column++;
    if (c == '\n') line++, column = 1;
}

static Kind word(FILE *in) {
    while (islower(peek(in)) || isdigit(peek(in))) take(in);
    for (size_t i = 0; i < sizeof KEYWORDS / sizeof *KEYWORDS; i++)
        if (strcmp(text, KEYWORDS[i]) == 0) return KEYWORD;
    return NAME;
}

static Kind number(FILE *in) {
    while (isdigit(peek(in))) take(in);
    if (peek(in) == '.') {
        do take(in);
        while (isdigit(peek(in)));
    }
    return NUMBER;
}

static Kind symbol(FILE *in) {
    int first = peek(in);
    take(in);
    int second = peek(in);
    int before_equals = first == ':' || first == '<' || first == '>';
    if ((before_equals && second == '=') || (first == '<' && second == '>')) {
        take(in);
        return SYMBOL;
    }
    return first && strchr("+-*/()=<>", first) ? SYMBOL : ILLEGAL;
}

Token next_token(FILE *in) {
    Token end = {END_OF_FILE, "end of file", line, column};
    int c;
    while ((c = peek(in)) == ' ' || c == '\t' || c == '\r' || c == '\n') take(in);
    if (c == EOF) return end;

    Token token = {.line = line, .column = column};
    length = 0;
    token.kind = islower(c) ? word(in) : isdigit(c) ? number(in) : symbol(in);
    token.text = strdup(text);
    return token;
}
