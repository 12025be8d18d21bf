parser: parser.c lexer.c lexer.h
	$(CC) -o parser parser.c lexer.c
