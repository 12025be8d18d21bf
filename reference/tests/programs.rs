//! Seeded valid programs that look like a student's: one statement or declaration a line.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::Language;

pub struct Dice(ChaCha8Rng);

impl Dice {
    pub fn new(seed: usize) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed as u64))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.next_u32() as usize % limit
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

/// A program's tokens, with `"\n"` for each line end.
pub fn random(language: Language, dice: &mut Dice) -> Vec<&'static str> {
    let templates = match language {
        Language::Pascal => PASCAL,
        Language::Oberon0 => OBERON0,
        Language::Bal => BAL,
        Language::MicroLang2 => MICROLANG2,
        Language::Simple => SIMPLE,
    };
    let mut tokens = Vec::new();
    expand(templates, "$program", 0, dice, &mut tokens);
    tokens
}

/// Below this depth only a template's first choice is taken, which must lead to an end.
const DEEPEST: usize = 8;

fn expand(
    templates: &'static str,
    word: &'static str,
    depth: usize,
    dice: &mut Dice,
    tokens: &mut Vec<&'static str>,
) {
    if !word.starts_with('$') {
        return tokens.push(if word == "¶" { "\n" } else { word });
    }
    let choices: Vec<&str> = (COMMON.lines().chain(templates.lines()))
        .filter_map(|line| line.strip_prefix(word)?.strip_prefix(" ="))
        .flat_map(|choices| choices.split(" | "))
        .collect();
    let is_word = !choices[0].contains('$') && !choices[0].trim().is_empty();
    let choice = if depth < DEEPEST || is_word {
        dice.pick(&choices)
    } else {
        choices[0]
    };
    for word in choice.split_whitespace() {
        expand(templates, word, depth + 1, dice, tokens);
    }
}

const COMMON: &str = "
$name = x | y | i | n | sum | count | total | left | item | size | done | a1
$names = $name | $name | $name , $name | $name , $name , $name
$number = 0 | 1 | 2 | 10 | 255
$expression = $operand | $operand | $operand $operator $operand | $operand $operator $expression
$operand = $name | $name | $name | $number | $number | ( $expression )
$operator = + | - | *
$condition = $expression $relation $expression
$relation = < | > | <= | >=
$arguments = $expression | $expression , $expression
";

const MICROLANG2: &str = "
$program = program ¶ $statement ¶ $statement ¶ $statement ¶ end ¶
$statement = $name := $expression | $name := 1.5 / $operand
$statement = if $condition then ¶ $statement ¶ else ¶ $statement ¶ endif
";

const SIMPLE: &str = r#"
$program = $statement ; ¶ $statement ; ¶ $statement ¶
$statement = $name = $expression | $name += 1.5 | print ( $arguments ) | { ¶ $program }
$statement = if $condition then ¶ $statement | while $condition do ¶ $statement
$statement = if $condition then ¶ $statement ¶ else ¶ $statement
$operand = max ( $arguments )
$operator = && | ==
"#;

const PASCAL: &str = "
$program = program demo ; ¶ $consts $types var ¶ $var $var $var begin ¶ $body $body $list end . ¶
$consts =  | const ¶ $const $const | const ¶ $const $const $const
$const = $name = $number ; ¶ | $name = $expression ; ¶
$types =  | type ¶ $name = $type ; ¶ $name = $type ; ¶
$var = $names : $type ; ¶
$type = integer | real | boolean | ^ integer
$body = $statement ; ¶ $statement ; ¶
$list = $statement ¶ | $statement ; ¶ | $statement ; ¶ $list | $statement ; ¶ $list
$statement = $assignment | $assignment | $assignment | $assignment | $assignment | $assignment
$statement = if $condition then ¶ $branch | if $condition then ¶ $branch ¶ else ¶ $branch
$statement = while $condition do ¶ $branch | case $name of ¶ $arm ; ¶ $arms end
$branch = $assignment | $statement | begin ¶ $list end
$assignment = $name := $expression | $name := $expression | $name ^ := $expression
$arms = $arm ¶ | $arm ; ¶ | $arm ; ¶ $arms
$arm = $label : $branch | $label , $label : $assignment
$label = $number | $number | 'c' | - 1 | $name
$condition = $name = $number | not ( $name <> nil ) and ( $name > 0.5 )
$operator = div | mod | /
";

const OBERON0: &str = "
$program = MODULE Demo ; ¶ $consts $types $vars $procedures BEGIN ¶ $body $list END Demo . ¶
$consts =  | CONST ¶ $const $const
$const = $name = $number ; ¶ | $name = $expression ; ¶
$types =  | TYPE ¶ Row = $array ; ¶ Node = $record ; ¶ | TYPE ¶ Node = $record ; ¶ Row = $type ; ¶
$vars = VAR ¶ $names : $type ; ¶ $names : $type ; ¶
$type = INTEGER | INTEGER | BOOLEAN | Node | $array
$array = ARRAY $number OF $type
$record = RECORD ¶ $names : $type ; ¶ $names : $type ¶ END
$procedures =  | $first | $first $second
$first = PROCEDURE Step $parameters ; ¶ $locals BEGIN ¶ $list END Step ; ¶
$second = PROCEDURE Show $parameters ; ¶ $locals BEGIN ¶ $body $list END Show ; ¶
$locals =  | $vars
$parameters =  | ( $section ) | ( $section ; $section )
$section = $names : INTEGER | VAR $name : Node
$body = $statement ; ¶ $statement ; ¶
$list = $statement ¶ | $statement ¶ | $statement ; ¶ $list
$statement = $assignment | $assignment | $assignment | $assignment | $assignment | $assignment
$statement = Step | Show ( $arguments ) | IF $condition THEN ¶ $list $arms END
$statement = WHILE $condition DO ¶ $list END | REPEAT ¶ $list UNTIL $condition
$arms =  | ELSE ¶ $list | ELSIF $condition THEN ¶ $list $arms
$assignment = $name := $expression | $name := $expression | $selected := $expression
$selected = $name [ $expression ] | $name . $name
$operand = $selected
$condition = $name = $number | ~ $name & ( $name # 0 )
$operator = DIV | MOD
";

const BAL: &str = r#"
$program = $main | $subroutine $main | $subroutine $subroutine $main
$subroutine = SUB Show ( $names ) ¶ $list END SUB ¶
$main = SUB Main ¶ $list $list $list END SUB ¶
$list = $statement ¶ | $statement ¶ $statement ¶ | $statement ¶ $list
$statement = LET $name = $expression | LET $name = $expression | LET $name [ $name ] = $expression
$statement = PRINT $expression | PRINT "text" & $name | INPUT $name | DIM $name [ $number ]
$statement = CALL Show $arguments | IF $condition THEN ¶ $list $arms END IF
$statement = WHILE $condition ¶ $list END WHILE
$statement = FOR $name = $number TO $expression $step ¶ $list END FOR
$step =  | STEP 2 | STEP - 1
$arms =  | ELSE ¶ $list | ELSEIF $condition THEN ¶ $list $arms
$operand = $name [ $expression ] | Max ( $arguments )
$condition = $name = $number | NOT $name OR $name <> TRUE
$operator = / | ^
"#;
