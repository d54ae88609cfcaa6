import { html, show } from "./dom.js";

/** More choices than this are a list to pick from. */
const MOST_BUTTONS = 8;

/**
 * @template T
 * @param {string} id
 * @param {[string, T][]} options
 * @param {(value: T) => void} choose
 * @returns {(value: T) => void}
 */
function dropDown(id, options, choose) {
  const list = document.createElement("select");
  list.setAttribute("aria-label", id);
  list.append(...options.map(([label]) => html("option", {}, [label])));
  list.addEventListener("change", () => choose(options[list.selectedIndex][1]));
  show(id, list);
  return (current) => {
    list.selectedIndex = options.findIndex(([, value]) => value === current);
  };
}

/**
 * Fills a row of buttons, and gives the function that shows which is pressed.
 * @template T
 * @param {string} id
 * @param {[string, T][]} options
 * @param {(value: T) => void} choose
 * @returns {(value: T) => void}
 */
export function tabs(id, options, choose) {
  if (options.length > MOST_BUTTONS) return dropDown(id, options, choose);
  const buttons = options.map(([label, value]) => {
    const button = html("button", { type: "button" }, [label]);
    button.addEventListener("click", () => choose(value));
    return button;
  });
  show(id, ...(buttons.length > 1 ? buttons : []));
  return (current) => buttons.forEach((button, at) => button.setAttribute("aria-pressed", String(options[at][1] === current)));
}
