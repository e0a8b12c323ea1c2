//! Seeded random grammars. The benchmark uses them too.

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mut z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((z ^ (z >> 31)) % bound as u64) as usize
    }

    pub fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }

    /// A small grammar in arrow notation, with ε, cycles and useless symbols as they come.
    pub fn grammar(&mut self) -> String {
        let names = &["S", "A", "B", "C"][..1 + self.below(4)];
        let terminals = &["a", "b", "c"][..2 + self.below(2)];
        let mut text = String::new();
        for name in names {
            let alternatives: Vec<String> = (0..1 + self.below(3))
                .map(|_| {
                    let length = [0, 1, 1, 2, 2, 2, 3, 3][self.below(8)];
                    let symbols: Vec<&str> = (0..length)
                        .map(|_| if self.below(5) < 2 { self.pick(names) } else { self.pick(terminals) })
                        .collect();
                    if length == 0 { "ε".to_owned() } else { symbols.join(" ") }
                })
                .collect();
            text += &format!("{name} -> {}\n", alternatives.join(" | "));
        }
        text
    }

    /// Prefix, infix and postfix operators on shared and separate levels.
    pub fn operators(&mut self) -> String {
        let (mut levels, mut rule) = (String::new(), "E -> n".to_owned());
        for (index, operator) in ["+", "*", "!", "^"][..1 + self.below(4)].iter().enumerate() {
            if index == 0 || self.below(4) > 0 {
                levels += self.pick(&["\n%left", "\n%right", "\n%left", "\n%right", "\n%nonassoc"]);
            }
            levels += &format!(" {operator}");
            rule += &self.pick(&[" | E @ E", " | E @ E", " | @ E", " | E @", " | E @ E | @ E"]).replace('@', operator);
        }
        format!("{levels}\n{rule}{}\n", self.pick(&["", "", " | ( E )"]))
    }

    /// An ocamlyacc file with precedence, `%prec` and one or two start symbols.
    pub fn mly(&mut self, nonterminals: usize, tokens: usize) -> String {
        let names: Vec<String> = (0..tokens).map(|token| format!("T{token}")).collect();
        let mut text = format!("%token {}\n", names.join(" "));
        let mut declared = 0;
        for name in names.iter().map(String::as_str).chain(["MARK"]) {
            if name == "MARK" || self.below(4) > 0 {
                if declared == 0 || self.below(3) > 0 {
                    text += self.pick(&["\n%left", "\n%right", "\n%nonassoc"]);
                }
                text += &format!(" {name}");
                declared += 1;
            }
        }
        for start in 0..(1 + self.below(2)).min(nonterminals) {
            text += &format!("\n%start n{start}\n%type <unit> n{start}");
        }
        text += "\n%%\n";
        for name in 0..nonterminals {
            text += &format!("n{name}:");
            for _ in 0..1 + self.below(5) {
                text += "\n  |";
                for _ in 0..[0, 1, 1, 2, 2, 3, 3, 3, 4][self.below(9)] {
                    text += &match self.below(2) {
                        0 => format!(" n{}", self.below(nonterminals)),
                        _ => format!(" T{}", self.below(tokens)),
                    };
                }
                text += self.pick(&[" {()}", " {()}", " {()}", " {()}", " %prec MARK {()}", " {()} %prec T0"]);
            }
            text += "\n;\n";
        }
        text
    }
}
