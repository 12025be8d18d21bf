/* Handed in half-way through renaming a field. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct token {
    char text[64];
    int line;
};

static struct token token = {"", 1};
static FILE *input;

static void advance(void) {
    int c;
    while ((c = getc(input)) == ' ' || c == '\n') token.line += c == '\n';
    ungetc(c, input);
    if (fscanf(input, "%63s", token.text) != 1) token.text[0] = '\0';
}

static void expect(const char *text) {
    if (strcmp(token.lexeme, text) != 0) {
        printf("line %d: expected %s\n", token.line, text);
        exit(1);
    }
    advance();
}

static void assignment(void) {
    advance();
    expect(":=");
    do advance();
    while (strlen(token.text) == 1 && strchr("+-*/", token.text[0]) && (advance(), 1));
}

int main(int argc, char **argv) {
    input = fopen(argv[argc - 1], "r");
    advance();
    expect("program");
    while (strcmp(token.text, "end") != 0) assignment();
    expect("end");
    return 0;
}
