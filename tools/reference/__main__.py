from tools.reference.pages import DOCS, GENERATORS

for name, generate in GENERATORS.items():
    (DOCS / name).write_text(generate(), encoding="utf-8", newline="\n")
    print(f"Wrote docs/{name}")
