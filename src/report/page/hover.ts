/**
 * Runs in the page. It names the mark nearest the pointer, and lights up every mark of that name. Without it, the
 * browser shows the same titles in its own time.
 */
export const HOVER_SCRIPT = `
const tip = document.body.appendChild(Object.assign(document.createElement("div"), { id: "tip", hidden: true }));
tip.setAttribute("role", "tooltip");
const texts = new Map();
for (const title of document.querySelectorAll("svg title")) {
  texts.set(title.parentNode, title.textContent);
  title.remove();
}
const nameOf = (mark) => texts.get(mark).split("\\n")[0];
let lit = [];

function markNear(x, y) {
  for (const reach of [0, 2, 4, 6, 9]) {
    for (const [dx, dy] of reach ? [[0, -1], [0, 1], [-1, 0], [1, 0]] : [[0, 0]]) {
      const mark = document.elementsFromPoint(x + reach * dx, y + reach * dy).find((element) => texts.has(element));
      if (mark) return mark;
    }
  }
}

function show(mark, event) {
  for (const element of lit) element.classList.remove("lit");
  lit = [];
  tip.hidden = !mark;
  if (!mark) return;
  const [name, scope] = [nameOf(mark), mark.closest("article") ?? mark.closest("section")];
  lit = [...texts.keys()].filter((other) => nameOf(other) === name && scope.contains(other));
  for (const element of lit) element.classList.add("lit");
  tip.textContent = texts.get(mark);
  const left = Math.min(event.clientX + 12, document.documentElement.clientWidth - tip.offsetWidth - 4);
  tip.style.translate = Math.max(4, left) + "px " + Math.max(4, event.clientY - tip.offsetHeight - 12) + "px";
}

let pointer;
const update = () => show(pointer?.target.closest?.("svg") && markNear(pointer.clientX, pointer.clientY), pointer);
for (const type of ["pointermove", "pointerdown"]) {
  addEventListener(type, (event) => {
    pointer = event;
    update();
  });
}
addEventListener("scroll", update);
`;
