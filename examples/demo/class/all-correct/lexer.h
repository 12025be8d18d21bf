#ifndef LEXER_H
#define LEXER_H

#include <stdio.h>

typedef enum { NAME, NUMBER, KEYWORD, SYMBOL, ILLEGAL, END_OF_FILE } Kind;

typedef struct {
    Kind kind;
    char *text;
    int line, column;
} Token;

Token next_token(FILE *in);

#endif
