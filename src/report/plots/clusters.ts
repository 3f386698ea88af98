import type { Cluster, ClusteredCurve } from "../../analysis/clusters/result.js";
import { count } from "../../sample/words.js";
import type { Panel } from "../panel.js";
import { type Figure, joinFigures } from "./drawing/figure.js";
import { hoverText } from "./drawing/marks.js";
import { MOST_COLOURS, seriesPen } from "./drawing/theme.js";
import {
  checkedPanels,
  checkPlotOptions,
  checkSameSample,
  finish,
  MOST_CHARTS,
  nameOfPanel,
  type Panels,
  type PlotOptions,
  someOf,
  subjectOf,
} from "./panels.js";
import { sceneFigure } from "./scene/figure.js";
import { allRows, type Crowd, faintCurves, type Line, type Scene } from "./scene/scene.js";

/** What a picture needs of the result of `principalFunctions`. */
export interface Clustering {
  clusters: Pick<Cluster, "values" | "size" | "description">[];
  /** In the sample's order. */
  curves: Pick<ClusteredCurve, "cluster">[];
}

/**
 * An SVG of the clusters' centres together, then of each over its members. Groups get a chart each.
 *
 * @example
 * const sample = createSample({ values: [[0, 0], [0, 1], [0, 2], [9, 9], [9, 8]] });
 * plotClusters({ sample, result: principalFunctions(sample, { k: 2 }) }).includes("2 clusters in 5 curves"); // true
 */
export function plotClusters(input: Panels<Clustering>, options: PlotOptions = {}): string {
  checkPlotOptions(options);
  const panels = checkedPanels(input, { source: "principalFunctions", field: "estimator" });
  for (const panel of panels) checkSameSample(panel, panel.result.clusters[0].values, panel.result.curves.length);
  if (panels.length === 1) {
    const title = `${count(panels[0].result.clusters.length, "cluster")} in ${subjectOf(panels)}`;
    return finish(clusterFigure(panels[0]), title, options);
  }
  const scenes = panels.map((panel, index) => ({
    ...jointScene(panel, clusterName),
    title: nameOfPanel(panel, index),
  }));
  return finish(someOf(scenes, sceneFigure), `Clusters of ${subjectOf(panels)}`, options);
}

export function clusterFigure(panel: Panel<Clustering>, detail = 1): Figure {
  const { clusters } = panel.result;
  const joint = jointScene(panel, (index) => {
    const { size, description } = clusters[index];
    return `${clusterName(index)}: ${description ?? count(size, "curve")}`;
  });
  if (clusters.length === 1) return sceneFigure([joint], { detail });
  const members = membersOf(panel.result);
  const scenes = joint.lines.map(
    (line, index): Scene => ({
      title: `${clusterName(index)}: ${count(clusters[index].size, "curve")}`,
      sample: panel.sample,
      crowds: [faintCurves(panel.sample, members[index])],
      lines: [{ ...line, label: undefined }],
      counted: members[index],
    }),
  );
  return joinFigures([
    sceneFigure([{ sample: panel.sample, lines: joint.lines }], { detail, tallest: 240 }),
    someOf(scenes, (shown) => sceneFigure(shown, { detail, heading: "Each cluster with its members" }), {
      noun: "clusters",
      which: "the largest",
    }),
  ]);
}

/** Numbered from 0, as in CSV and JSON. */
export function clusterName(index: number): string {
  return `Cluster ${index}`;
}

/** All the centres, each over members in its colour. */
function jointScene({ sample, result }: Panel<Clustering>, labelOf: (index: number) => string): Scene {
  const lines = result.clusters.map(({ values }, index): Line => {
    const label = labelOf(index);
    return {
      hover: hoverText(label),
      label: index < MOST_CHARTS ? label : undefined,
      values,
      pen: seriesPen(index, 2.5),
    };
  });
  const tinted = (rows: number[], index: number): Crowd => {
    const crowd = faintCurves(sample, rows);
    return { ...crowd, label: undefined, pen: { ...crowd.pen, colour: lines[index].pen.colour } };
  };
  const isTinted = lines.length > 1 && lines.length <= MOST_COLOURS;
  const crowds = isTinted ? membersOf(result).map(tinted) : [faintCurves(sample)];
  return { sample, crowds, lines, counted: allRows(sample) };
}

function membersOf({ clusters, curves }: Clustering): number[][] {
  const members = clusters.map((): number[] => []);
  for (const [row, { cluster }] of curves.entries()) members[cluster].push(row);
  return members;
}
