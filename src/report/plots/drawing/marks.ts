import * as Plot from "@observablehq/plot";
import { shorten } from "../../text.js";
import { type Frame, within } from "./chart.js";
import { fitText, textWidth } from "./lettering.js";
import { legible } from "./markup.js";
import { type Colour, hex, type Pen } from "./theme.js";

export type Point = [x: number, y: number];

/** A line in the data's units. NaN breaks it. */
export interface Stroke {
  /** Shown on hovering: see `hoverText`. */
  hover: string;
  points: Point[];
}

/** A name to write beside a point. */
export interface Tag {
  text: string;
  at: Point;
  colour: Colour;
}

const LONGEST_NAME = 60;
const TAG = { widest: 130, height: 14, offset: 11 };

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

/** Names beside their points, inside the frame and moved up or down until they are clear of each other. */
export function tagMarks(tags: Tag[], frame: Frame): Plot.Markish[] {
  const { left, right, top, bottom } = frame;
  const placed: { x: number; y: number; half: number }[] = [];
  return tags.map(({ text: name, at, colour }) => {
    const text = fitText(name, Math.min(TAG.widest, (right - left) / 2));
    const half = textWidth(text) / 2 + 2;
    const dot = [clamp(frame.x(at[0]), left, right), clamp(frame.y(at[1]), top, bottom)];
    const x = clamp(dot[0], left + half, right - half);
    const isFree = (y: number): boolean =>
      y > top - 4 &&
      y < bottom - 6 &&
      placed.every((other) => Math.abs(other.y - y) >= TAG.height || Math.abs(other.x - x) >= other.half + half);
    const heights = [0, 1, 2].flatMap((row) => [-1, 1].map((side) => dot[1] + side * (TAG.offset + row * TAG.height)));
    const y = heights.find(isFree);
    if (y === undefined) return null;
    placed.push({ x, y, half });
    const paint = { fill: hex(colour), stroke: hex("paper"), pointerEvents: "none" };
    return [
      Plot.dot([dot], { ...paint, r: 3.5, strokeWidth: 1 }),
      Plot.text([text], { ...paint, x, y, strokeWidth: 3.5, fontWeight: 600 }),
    ];
  });
}

function isPresent(point: Point | undefined): boolean {
  return point !== undefined && !Number.isNaN(point[0]) && !Number.isNaN(point[1]);
}

function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}
