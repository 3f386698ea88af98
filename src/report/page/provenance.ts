import type { Study } from "../../analysis/study/study.js";
import type { Note, Reading, Sample } from "../../sample/sample.js";
import { count, list, thousands } from "../../sample/words.js";
import { shellWord } from "../inspection.js";
import { rounded } from "../numbers.js";
import type { Panel } from "../panel.js";
import { type Content, markup } from "../plots/drawing/markup.js";
import { definitionsOf, longTableOf, messageOf, nameOf, type Section, sentenceOf } from "./parts.js";

const MOST_NOTES = 40;
const LEFT_OUT = { open: 5, most: 100 };
const LONGEST_FLAGS = 4000;

/** The sample in one line. */
export function summaryOf({ reading, ids, time, components }: Sample): string {
  const plain = `${count(ids.length, "curve")} × ${count(time.length, "time")} of ${list(components, 4)}`;
  return sentenceOf(reading?.summary ?? plain);
}

/** The choices made in reading, which are the same for every group of a file. */
export function readingSection({ reading, labels, quadrature }: Sample): Section {
  const { decisions = [], flags = [] } = reading ?? {};
  const span = [nameOf(labels[0]), labels.length > 1 && [" to ", nameOf(labels[labels.length - 1])]];
  const pairs = new Map<string, Content>([
    ["times", span],
    ["quadrature", quadrature],
  ]);
  for (const { topic } of decisions) pairs.delete(topic);
  const choices = decisions.map(({ topic, value }) => [topic, sentenceOf(value)] as const);
  if (flags.length > 0 && flags.join(" ").length <= LONGEST_FLAGS) {
    pairs.set(
      "flags that pin this",
      flags.map((flag) => markup`<code>${shellWord(flag)}</code> `),
    );
  }
  return { heading: "How the data was read", body: definitionsOf([...choices, ...pairs]) };
}

/** Some notes, and the curves that were left out. */
export function notesSection(notes: readonly Note[], leftOut: Reading["leftOut"] = []): Section | undefined {
  if (notes.length === 0 && leftOut.length === 0) return undefined;
  const items = notes.slice(0, MOST_NOTES).map((note) => markup`<li>${messageOf(note)}</li>`);
  if (notes.length > MOST_NOTES)
    items.push(markup`<li>${thousands(notes.length - MOST_NOTES)} more, which --json lists.</li>`);
  const omissions = longTableOf(
    leftOut,
    [
      { heading: "Left out", cell: ({ id }) => nameOf(id) },
      { heading: "Why", cell: ({ reason }) => sentenceOf(reason) },
    ],
    LEFT_OUT.open,
    LEFT_OUT.most,
    "The inspect command lists all with --json.",
  );
  return { heading: "Notes", body: [items.length > 0 && markup`<ul>${items}</ul>`, leftOut.length > 0 && omissions] };
}

/** Whether a note bears on the verdict, and so belongs beside it. */
export function isProminent({ level, code }: Note): boolean {
  return level === "warning" || code === "mixture";
}

export function certificateSection({ result: { comparison } }: Panel<Study>): Section {
  const { p, seed, functional } = comparison;
  const { objective, lowerBound, gap, converged, stop, iterations } = functional;
  const claim = converged
    ? "No curve at all has a lower average distance to the sample than the proven bound, and the functional median meets it within the tolerance."
    : "The solver stopped before it proved the functional median optimal. The best possible lies between the two figures below.";
  const body = markup`<p>${claim}</p>${definitionsOf([
    ["average distance", rounded(objective, 12)],
    ["proven lower bound", rounded(lowerBound, 12)],
    ["relative gap", rounded(gap, 2)],
    ["stopped", `${stop}, after ${count(iterations, "iteration")}`],
    ["norm", `p = ${p === Infinity ? "∞" : p}`],
    ["seed of the experiments", seed],
  ])}`;
  return { heading: "Certificate", body };
}
