"""Each name's symbol in LaTeX: the same in statements, in formulas and in sympy."""

import re

GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "ζ": "zeta", "η": "eta",
    "θ": "theta", "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu", "ξ": "xi", "π": "pi",
    "ρ": "rho", "σ": "sigma", "τ": "tau", "υ": "upsilon", "φ": "phi", "χ": "chi", "ψ": "psi", "ω": "omega",
    "Γ": "Gamma", "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda", "Ξ": "Xi", "Π": "Pi", "Σ": "Sigma",
    "Υ": "Upsilon", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega",
}  # fmt: skip
# The paper's own signs, by the name and the number of its links.
_SPECIAL = {("xi", 2): r"\xi_{{{}\to {}}}", ("Theta_without", 1): r"\Theta_{{-{}}}"}
_NUMBERED = ("a", "b", "i", "l", "alpha", "beta", "t")  # links, and the shared parts of a formula
_RAISED = {"star": "*", "plus": "+", "minus": "-"}
_ACCENTS = ("tilde", "hat", "bar")


def word(name: str) -> str:
    """Any text as one upright word."""
    return r"\mathrm{" + re.sub(r"[^A-Za-z0-9]", r"\\text{-}", name) + "}"


def latex_name(name: str, *links: str) -> str:
    """A name, with its links as a subscript: d_star is d*, theta0 is θ⁰, and a2 is a₂."""
    model, _, name = name.rpartition(".")
    if model:
        return word(model) + "{.}" + latex_name(name, *links)
    if special := _SPECIAL.get((name, len(links))):
        return special.format(*links)
    below = f"_{{{', '.join(links)}}}" if links else ""
    stem, digits, mark = re.findall(r"(?s)^([A-Za-z]*)(\d*)(.*)", name)[0]
    letter, suffix = _letter(stem), mark.removeprefix("_")
    if stem and len(suffix) == 1:
        letter = letter or word(stem)
    if not letter or (mark and (digits or not suffix.isalnum() or suffix == mark)):
        return word(name) + below
    if suffix in _ACCENTS:
        return rf"\{suffix}{{{letter}}}{below}"
    if digits == "0" or suffix in _RAISED:
        return f"{letter}^{{{digits or _RAISED[suffix]}}}{below}"
    if digits:
        is_numbered = stem in _NUMBERED and not links
        return f"{letter}_{{{digits}}}" if is_numbered else f"{letter}^{{({digits})}}{below}"
    # Raised, so that a name such as d_a is not taken for d[a].
    return f"{letter}^{{{word(suffix)}}}{below}" if suffix else letter + below


def _letter(name: str) -> str | None:
    if name in GREEK.values():
        return f"\\{name}"
    return name if len(name) == 1 else None
