// The lexer makes a linked list of lexemes, and the parser walks along it.
#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct lexeme
{
    char value[256];
    int line, pos;
    struct lexeme *next;
} lexeme;

lexeme *current;

void read_lexemes(FILE *file)
{
    lexeme **tail = &current;
    char *s = NULL;
    size_t capacity;
    for (int line = 1; getline(&s, &capacity, file) > 0; line++)
    {
        for (int i = strspn(s, " \t\r\n"); s[i]; i += strspn(s + i, " \t\r\n"))
        {
            int start = i++;
            if (islower(s[start]))
                while (islower(s[i]) || isdigit(s[i])) i++;
            else if (isdigit(s[start]))
                for (int dots = 0; isdigit(s[i]) || (s[i] == '.' && !dots++);) i++;
            else if ((strchr(":<>", s[start]) && s[i] == '=') || (s[start] == '<' && s[i] == '>'))
                i++;
            lexeme *l = *tail = calloc(1, sizeof(lexeme));
            snprintf(l->value, sizeof l->value, "%.*s", i - start, s + start);
            l->line = line;
            l->pos = start + 1;
            tail = &l->next;
        }
    }
}

bool sees(const char *value) { return strcmp(current->value, value) == 0; }

bool sees_identifier(void)
{
    return islower(current->value[0]) && !sees("program") && !sees("end") && !sees("if")
        && !sees("then") && !sees("else") && !sees("endif");
}

char *take_if(bool right)
{
    if (!right)
    {
        printf("Error %d:%d: did not expect \"%s\"\n", current->line, current->pos, current->value);
        exit(EXIT_FAILURE);
    }
    char *value = current->value;
    current = current->next;
    return value;
}

char *glue(const char *format, const char *a, const char *b, const char *c)
{
    char *result = malloc(snprintf(NULL, 0, format, a, b, c) + 1);
    sprintf(result, format, a, b, c);
    return result;
}

// Level 0 is a sum, level 1 a product and level 2 a factor.
char *arithmetic(int level)
{
    if (level == 2) return take_if(sees_identifier() || isdigit(current->value[0]));
    char *result = arithmetic(level + 1);
    while (strchr(level == 0 ? "+-" : "*/", current->value[0]))
    {
        char *sign = take_if(true);
        result = glue("(%s %s %s)", result, sign, arithmetic(level + 1));
    }
    return result;
}

char *statement(void)
{
    if (sees_identifier())
    {
        char *target = take_if(true), *sign = take_if(sees(":="));
        return glue("%s %s %s", target, sign, arithmetic(0));
    }
    take_if(sees("if"));
    char *left = arithmetic(0), *sign = take_if(strchr("<=>", current->value[0]));
    char *condition = glue("(%s %s %s)", left, sign, arithmetic(0));
    take_if(sees("then"));
    char *first = statement();
    take_if(sees("else"));
    char *second = statement();
    take_if(sees("endif"));
    return glue("if %s then [%s] else [%s]", condition, first, second);
}

int main(int argc, char **argv)
{
    FILE *file = argc == 2 ? fopen(argv[1], "r") : NULL;
    if (file == NULL) return 2;
    read_lexemes(file);
    take_if(sees("program"));
    do statement();
    while (!sees("end"));
    take_if(true);
    if (current != NULL) take_if(false);
    puts("OK");
    return EXIT_SUCCESS;
}
