import * as Plot from "@observablehq/plot";
import { shorten } from "../../text.js";
import { type Frame, within } from "./chart.js";
import { legible } from "./markup.js";
import { hex, type Pen } from "./theme.js";

export type Point = [x: number, y: number];

/** A line in the data's units. NaN breaks it. */
export interface Stroke {
  /** Shown on hovering: see `hoverText`. */
  hover: string;
  points: Point[];
}

const LONGEST_NAME = 60;

/** A name, and on a second line what else to say of it. The page lights up all that has the same name. */
export function hoverText(name: string, detail?: string): string {
  return legible(shorten(name, LONGEST_NAME)) + (detail ? `\n${legible(detail)}` : "");
}

/** Lines with one pen, and dots for the points that have no neighbour to be joined to. */
export function lineMarks(strokes: Stroke[], pen: Pen, frame: Frame): Plot.Markish[] {
  const { colour, width = 1, opacity = 1, dash } = pen;
  const gap: Point = [Number.NaN, Number.NaN];
  const isAlone = (points: Point[], j: number): boolean => !isPresent(points[j - 1]) && !isPresent(points[j + 1]);
  const draw = (pick: (points: Point[]) => Point[], style: Plot.LineOptions): Plot.Markish => {
    const rows = strokes.flatMap(({ hover, points }, z) => {
      const picked = pick(points);
      return picked.some(isPresent) ? picked.map(([x, y]) => ({ x: frame.x(x), y: frame.y(y), z, hover })) : [];
    });
    const channels = { x: "x", y: "y", z: "z", title: "hover" };
    return rows.length > 0
      ? Plot.line(rows, { ...channels, stroke: hex(colour), ...style, render: within(frame) })
      : null;
  };
  return [
    draw((points) => points.map((point, j) => (isAlone(points, j) ? gap : point)), {
      strokeWidth: width,
      strokeOpacity: opacity,
      strokeDasharray: dash,
    }),
    draw((points) => points.flatMap((point, j) => (isAlone(points, j) ? [point, gap] : [])), {
      strokeWidth: 2 + 2 * width,
      strokeOpacity: Math.min(1, 2 * opacity),
      className: "dots",
    }),
  ];
}

/** A dotted thread across a line's holes, so that the eye can follow it. */
export function bridgeMarks({ hover, points }: Stroke, { colour }: Pen, frame: Frame): Plot.Markish[] {
  if (points.every(isPresent)) return [];
  const present = points.filter(isPresent);
  return present.length > 1
    ? lineMarks([{ hover, points: present }], { colour, dash: "1 4", opacity: 0.7 }, frame)
    : [];
}

/** The area between two lines that share their x. A lone time is given some width. */
export function areaMark(lower: Point[], upper: Point[], { colour, opacity }: Pen, frame: Frame): Plot.Markish {
  const rows = lower.flatMap(([x, y], j) => {
    const spread = isPresent(lower[j - 1]) || isPresent(lower[j + 1]) ? [0] : [-4, 4];
    return spread.map((shift) => ({ x: frame.x(x) + shift, y1: frame.y(y), y2: frame.y(upper[j][1]) }));
  });
  return Plot.areaY(rows, {
    x: "x",
    y1: "y1",
    y2: "y2",
    fill: hex(colour),
    fillOpacity: opacity,
    render: within(frame),
  });
}

function isPresent(point: Point | undefined): boolean {
  return point !== undefined && !Number.isNaN(point[0]) && !Number.isNaN(point[1]);
}
