// Building blocks of the page. Text only ever enters it as text nodes.

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

/** A list of any length that keeps only its visible rows in the document. */
class VirtualList {
  /** `draw(index)` makes a row; `move(index)` follows the arrow keys; `pick(index)` a click or Enter. */
  constructor(box, { rowHeight, draw, move, pick }) {
    Object.assign(this, { box, rowHeight, draw, count: 0, selected: -1 });
    this.rows = box.appendChild(element("div"));
    box.addEventListener("scroll", () => this.#paint());
    new ResizeObserver(() => this.#paint()).observe(box);
    box.addEventListener("click", ({ target }) => {
      const row = target.closest(".row");
      if (row) pick(Number(row.dataset.index));
    });
    box.addEventListener("keydown", (press) => {
      const next = this.selected + { ArrowUp: -1, ArrowDown: 1 }[press.key];
      if (press.key === "Enter" && this.selected >= 0) pick(this.selected);
      else if (next >= 0 && next < this.count) move(next);
      else return;
      press.preventDefault();
    });
  }

  /** Shows `count` rows, with the one at `selected` (-1 for none) in view. */
  show(count, selected) {
    Object.assign(this, { count, selected });
    const { box, rowHeight } = this;
    box.classList.toggle("empty", count === 0);
    this.rows.style.height = `${count * rowHeight}px`;
    if (selected >= 0) {
      const margin = Math.max(0, Math.min(rowHeight, (box.clientHeight - rowHeight) / 2));
      const top = selected * rowHeight;
      box.scrollTop = Math.min(top - margin, Math.max(box.scrollTop, top + rowHeight + margin - box.clientHeight));
      box.setAttribute("aria-activedescendant", `${box.id}-${selected}`);
    } else {
      box.removeAttribute("aria-activedescendant");
    }
    this.#paint();
  }

  #paint() {
    const { box, rowHeight } = this;
    const first = Math.max(0, Math.floor(box.scrollTop / rowHeight) - 2);
    const end = Math.min(this.count, first + Math.ceil(box.clientHeight / rowHeight) + 4);
    const rows = [];
    for (let index = first; index < end; index++) {
      const row = this.draw(index);
      row.classList.add("row");
      Object.assign(row, { id: `${box.id}-${index}`, role: "option", ariaSelected: index === this.selected });
      Object.assign(row.style, { top: `${index * rowHeight}px`, height: `${rowHeight}px` });
      row.dataset.index = index;
      rows.push(row);
    }
    this.rows.replaceChildren(...rows);
  }
}
