import type { Study } from "../../analysis/study/study.js";
import { count } from "../../sample/words.js";
import { rounded } from "../numbers.js";
import type { Panel } from "../panel.js";
import { type Content, markup } from "../plots/drawing/markup.js";
import { countOutliers } from "../plots/outliers.js";
import { nameOf, noticesOf, type Section, sentenceOf } from "./parts.js";
import { isProminent } from "./provenance.js";
import { outlierNames } from "./summary.js";

/** What to conclude, the figures to remember, and any reason for doubt. */
export function verdictSection({ sample, result }: Panel<Study>): Section {
  const { comparison, outliers, notes } = result;
  const { verdict, spread, functional } = comparison;
  const flagged = countOutliers(outliers);
  const unit = sample.components.length > 1 ? markup`, in ${nameOf(sample.components[0])}` : "";
  const facts = [
    fact(count(flagged, "outlier"), flagged > 0 ? outlierNames(result) : `among ${count(sample.ids.length, "curve")}`),
    fact(`± ${rounded(spread.rms[0], 3)}`, markup`is how far a typical curve lies from the median${unit}`),
    functional.converged
      ? fact("Certified", "the functional median is proven optimal")
      : fact("Not certified", `the solver stopped after ${count(functional.iterations, "iteration")}`),
  ];
  const body = markup`<p class="verdict">${verdict.summary}</p>
    <div class="facts">${facts}</div>
    ${verdict.findings.length > 0 && markup`<ul>${verdict.findings.map(({ message }) => markup`<li>${sentenceOf(message)}</li>`)}</ul>`}
    ${noticesOf(notes.filter(isProminent))}`;
  return { heading: "Verdict", body };
}

function fact(figure: string, meaning: Content): Content {
  return markup`<p><strong>${figure}</strong> ${meaning}</p>`;
}
