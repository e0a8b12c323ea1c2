//! Mathematical characters and their LaTeX commands (the kernel's and amssymb's), both ways.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

// Each word is a character and then its command. The first command of a character is written.
const RELATIONS: &str = "\
    ⇓Downarrow ⇑Uparrow ↓downarrow ↑uparrow →rightarrow →to ←leftarrow ←gets ↔leftrightarrow \
    ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ⟶longrightarrow ⟵longleftarrow \
    ⟷longleftrightarrow ⟹Longrightarrow ⟸Longleftarrow ⟺Longleftrightarrow ↦mapsto \
    ⟼longmapsto ↪hookrightarrow ⇀rightharpoonup ↠twoheadrightarrow ⇝rightsquigarrow ⇝leadsto \
    ↗nearrow ↘searrow ≤leq ≤le ≥geq ≥ge ≠neq ≠ne ≡equiv ≈approx ∼sim ≃simeq ≅cong ≜triangleq \
    ≺prec ≻succ ⪯preceq ⪰succeq ≪ll ≫gg ∈in ∉notin ∋ni ⊂subset ⊃supset ⊆subseteq ⊇supseteq \
    ⊑sqsubseteq ⊒sqsupseteq ⊢vdash ⊣dashv ⊨vDash ⊨models ⊩Vdash ∣mid ∥parallel";
const OPERATORS: &str = "\
    ×times ÷div ⋅cdot ·cdot ∗ast ⋆star ∘circ ∙bullet ±pm ∧land ∧wedge ∨lor ∨vee ∩cap ∪cup \
    ⊎uplus ⊓sqcap ⊔sqcup ⊕oplus ⊖ominus ⊗otimes ⊙odot ∖setminus ⋄diamond ▹triangleright \
    ◃triangleleft";
const ORDINARY: &str = "\
    ⟨langle ⟩rangle ⌈lceil ⌉rceil ⌊lfloor ⌋rfloor ¬neg ¬lnot ∀forall ∃exists ∅emptyset \
    ∅varnothing ⊤top ⊥bot ∞infty ∂partial ∇nabla ℓell □square □Box ◊lozenge ✓checkmark \
    †dagger ♯sharp …ldots …dots ⋯cdots ⋮vdots ′prime |vert {lbrace }rbrace \\backslash";
const GREEK: &str = "\
    αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa \
    λlambda μmu νnu ξxi πpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi \
    ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega";

/// A character that TeX sets in math mode.
#[derive(Clone, Copy)]
pub(crate) struct Symbol {
    pub character: char,
    /// Without its backslash.
    pub command: &'static str,
    /// Whether TeX puts space around it.
    pub infix: bool,
}

fn all() -> impl DoubleEndedIterator<Item = Symbol> {
    let tables = [(RELATIONS, true), (OPERATORS, true), (ORDINARY, false), (GREEK, false)];
    tables.into_iter().flat_map(|(table, infix)| {
        table.split(' ').filter_map(move |word| {
            let mut rest = word.chars();
            let character = rest.next()?;
            Some(Symbol { character, command: rest.as_str(), infix })
        })
    })
}

pub(crate) fn by_character(character: char) -> Option<Symbol> {
    static INDEX: LazyLock<FxHashMap<char, Symbol>> = LazyLock::new(|| all().rev().map(|s| (s.character, s)).collect());
    INDEX.get(&character).copied()
}

pub(crate) fn by_command(command: &str) -> Option<Symbol> {
    static INDEX: LazyLock<FxHashMap<&str, Symbol>> = LazyLock::new(|| all().map(|s| (s.command, s)).collect());
    INDEX.get(command).copied()
}
