// The panel with the text of a lesson.

import { lessons } from "built";
import { byId } from "./dom.js";

/** Shows the lesson with this id, or hides the panel if there is none. */
export function showLesson(id, open) {
  const index = lessons.findIndex((lesson) => lesson.id === id);
  byId("lesson").hidden = index < 0;
  if (index < 0) return;
  const [previous, next] = [lessons[index - 1], lessons[index + 1]];
  byId("lesson-count").textContent = `Tour · ${index + 1} of ${lessons.length}`;
  byId("lesson-title").textContent = lessons[index].title;
  // This markup comes from docs/tour.md, when the site is built.
  byId("lesson-text").innerHTML = lessons[index].html;
  byId("lesson-text").scrollTop = 0;
  byId("previous").ariaDisabled = !previous;
  byId("previous").onclick = () => previous && open(previous.id);
  byId("next").textContent = next ? "Next" : "Write your own";
  byId("next").onclick = () => (next ? open(next.id) : byId("new").click());
}
