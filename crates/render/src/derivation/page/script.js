const derivation = document.getElementById("derivation");
const program = document.getElementById("program");
const nav = document.querySelector("header").appendChild(document.createElement("nav"));

function button(name, onClick) {
  const element = nav.appendChild(document.createElement("button"));
  element.textContent = name;
  element.onclick = onClick;
  return element;
}

const views = {
  tree: button("Tree", () => show("tree")),
  outline: button("Outline", () => show("outline")),
};

function show(view) {
  derivation.className = view;
  for (const name in views) views[name].setAttribute("aria-pressed", name === view);
  const main = derivation.parentElement;
  main.scrollLeft = (main.scrollWidth - main.clientWidth) / 2;
  return main.scrollWidth <= main.clientWidth;
}

function unfold(isOpen) {
  for (const details of derivation.querySelectorAll("details")) details.open = isOpen;
}
button("Fold all", () => unfold(false));
button("Unfold all", () => unfold(true));

// A span is in bytes of the program.
const bytes = new TextEncoder().encode(program.textContent);
const piece = (from, to) => new TextDecoder().decode(bytes.slice(from, to));

function light(judgment) {
  const { from, to } = judgment?.dataset ?? {};
  if (from === undefined) return program.replaceChildren(piece(0));
  const mark = document.createElement("mark");
  mark.textContent = piece(+from, +to);
  program.replaceChildren(piece(0, +from), mark, piece(+to));
}

const failure = derivation.querySelector(".failed > details > summary");
for (const event of ["mouseover", "focusin"]) {
  document.addEventListener(event, ({ target }) => light(target.closest("summary") ?? failure));
}
if (failure) light(failure);

// One small derivation starts as a tree, if that fits.
const isSmall = derivation.children.length === 1 && derivation.querySelectorAll("li").length <= 200;
if (!isSmall || !show("tree")) show("outline");
failure?.scrollIntoView({ block: "nearest" });
