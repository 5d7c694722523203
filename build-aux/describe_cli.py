"""Writes the man page and the bash, zsh and fish completions of tracelight-cli from its own help.

Usage: describe_cli.py PROGRAM MAN_TEMPLATE FOLDER
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

NAME = "tracelight-cli"
MODEL_VALUES = ("M", "MODEL")


@dataclass
class Value:
    """What may follow an option, or stand as an argument."""
    words: list[str]
    files: bool


@dataclass
class Option:
    name: str
    placeholder: str  # empty for a flag
    help: str
    value: Value


@dataclass
class Command:
    name: str
    summary: str
    arguments: str
    value: Value
    options: list[Option]


def listed_words(text: str) -> list[str]:
    """The choices of a help such as "a4 or letter (default: ...)" or "Which one: a, b or c"."""
    plain = re.sub(r" \([^)]*\)", "", text).split(": ")[-1]
    is_list = re.fullmatch(r"([\w-]+, )*[\w-]+ or [\w-]+", plain)
    return re.split(r", | or ", plain) if is_list else []


def read_commands(ask: Callable[..., str]) -> list[Command]:
    models, recipes = ([item["name"] for item in json.loads(ask(kind, "--json"))]
                       for kind in ("models", "recipes"))

    def value(name: str, placeholder: str, text: str) -> Value:
        if placeholder in MODEL_VALUES or name in ("model", "recipe"):
            return Value(recipes if name == "recipe" else models, True)
        words = text.split(": ")[-1].split(", ") if name == "preset" else listed_words(text)
        return Value(words, bool(re.search(r"FILE|DIR|FOLDER|COHORT|\.[a-z]", placeholder)))

    commands = []
    for name, summary in re.findall(r"^  (\S+) +(.+)$", ask("--help"), re.M):
        text = ask(name, "--help")
        arguments = text.splitlines()[1].partition("]")[2].strip()
        rows = re.findall(r"^  --([\w-]+)(?:=(\S+))? +(.+)$", text, re.M)
        options = [Option(row[0], row[1], row[2], value(*row)) for row in rows]
        methods = [word for option in options if option.name == "explain"
                   for word in option.value.words]
        for option in options:
            if option.placeholder == "METHOD" and not option.value.words:
                option.value.words = methods
        if not any(option.name == "json" for option in options):
            sys.exit(f"The help of “{name}” was not understood")
        commands.append(Command(name, summary, arguments, value("", arguments, ""), options))
    return commands or sys.exit("The list of commands was not understood")


def man_section(commands: list[Command]) -> str:
    def roff(text: str) -> str:
        text = text.replace("\\", "\\e").replace("-", "\\-")
        return "\\&" + re.sub(r"[^ -~]", lambda found: f"\\[u{ord(found[0]):04X}]", text)

    lines = []
    for command in commands:
        lines += [".SS " + roff(f"{command.name} {command.arguments}".strip()),
                  roff(command.summary + ".")]
        for option in command.options:
            value = f"=\\fI{roff(option.placeholder)}\\fR" if option.placeholder else ""
            lines += [".TP", f"\\fB{roff('--' + option.name)}\\fR{value}", roff(option.help)]
    return "\n".join(lines)


def quote(text: str) -> str:
    return "'" + text.replace("'", "'\\''") + "'"


def bash(commands: list[Command]) -> str:
    def offer(value: Value) -> str:
        return f"words={quote(' '.join(value.words))} files={int(value.files)} ;;"

    cases = []
    for command in commands:
        names = " ".join("--" + option.name for option in command.options)
        cases += [f"{command.name}:--{option.name}:*) {offer(option.value)}"
                  for option in command.options if option.placeholder]
        cases += [f"{command.name}:*:-*) words='{names} --help' ;;",
                  f"{command.name}:*) {offer(command.value)}"]
    body = "\n    ".join(cases)
    return f"""_tracelight_cli() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}} words= files=0
  # Bash makes a word of the = in --name=value.
  if [[ $current == = ]]; then
    current=
  elif [[ $previous == = ]]; then
    previous=${{COMP_WORDS[COMP_CWORD - 2]}}
  fi
  local command=${{COMP_WORDS[1]}}
  ((COMP_CWORD > 1)) || command=
  case $command:$previous:$current in
    :*) words='{" ".join(command.name for command in commands)} --help --version' ;;
    {body}
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
  if ((files && ${{#COMPREPLY[@]}} == 0)); then
    compopt -o default 2>/dev/null
  fi
  return 0
}}
complete -F _tracelight_cli {NAME}
"""


def zsh(commands: list[Command]) -> str:
    def action(value: Value) -> str:
        words = " ".join(value.words)
        if value.files:
            return f"{{compadd {words}; _files}}" if words else "_files"
        return f"({words})" if words else " "

    def escape(text: str) -> str:
        return re.sub(r"([][:\\])", r"\\\1", text)

    cases = []
    for command in commands:
        specs = [f"*--{option.name}=[{escape(option.help)}]:{escape(option.placeholder)}:"
                 f"{action(option.value)}" if option.placeholder
                 else f"--{option.name}[{escape(option.help)}]" for option in command.options]
        if command.arguments:
            specs.append(f"*:{escape(command.arguments)}:{action(command.value)}")
        cases.append(f"  {command.name}) _arguments {' '.join(map(quote, specs))} ;;\n")
    names = " ".join(quote(f"{command.name}:{command.summary}") for command in commands)
    return f"""#compdef {NAME}
if ((CURRENT == 2)); then
  local -a names=({names})
  _describe command names
  return
fi
shift words
((CURRENT--))
case $words[1] in
{"".join(cases)}esac
"""


def fish(commands: list[Command]) -> str:
    def offer(value: Value) -> str:
        return " -F" * value.files + (f" -a {quote(' '.join(value.words))}" if value.words else "")

    start = f"complete -c {NAME}"
    lines = [f"{start} -f"]
    for command in commands:
        within = f"{start} -n '__fish_seen_subcommand_from {command.name}'"
        lines.append(f"{start} -n __fish_use_subcommand -a {command.name} "
                     f"-d {quote(command.summary)}")
        if offer(command.value):
            lines.append(within + offer(command.value))
        for option in command.options:
            takes = (" -r" if option.value.files else " -x") if option.placeholder else ""
            lines.append(f"{within} -l {option.name}{takes}{offer(option.value)} "
                         f"-d {quote(option.help)}")
    return "\n".join(lines) + "\n"


def main(program: Path, template: Path, folder: Path) -> None:
    # An empty data folder keeps the builder's own models out of the completions.
    with tempfile.TemporaryDirectory() as empty:
        environment = {**os.environ, "LC_ALL": "C.UTF-8", "LANGUAGE": "C", "XDG_DATA_HOME": empty}
        commands = read_commands(lambda *words: subprocess.check_output(
            [program.resolve(), *words], env=environment, encoding="utf-8"))
    page = template.read_text(encoding="utf-8").replace("@COMMANDS@", man_section(commands))
    for name, text in ((f"{NAME}.1", page), (f"{NAME}.bash", bash(commands)),
                       (f"_{NAME}", zsh(commands)), (f"{NAME}.fish", fish(commands))):
        (folder / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:4]))
