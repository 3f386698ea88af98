import type { Probe } from "./probe.js";
import { addScaled, inner } from "./vectors.js";

const MEMORY = 6;

/** A step that was taken, and the change in the gradient that it caused. */
interface Secant {
  step: Float64Array;
  change: Float64Array;
}

/**
 * Anderson's acceleration of Weiszfeld's step. It finds the mix of recent steps that would cancel most of the
 * gradient, and takes Weiszfeld's step for the rest.
 */
export class Anderson {
  /** Their changes are orthonormal, which turns the least-squares problem into projections. */
  private readonly secants: Secant[] = [];
  private readonly step: Float64Array;
  private readonly rest: Float64Array;

  constructor(private readonly quadrature: Float64Array) {
    this.step = new Float64Array(quadrature.length);
    this.rest = new Float64Array(quadrature.length);
  }

  /** The next step from `probe`. The array is reused. */
  propose(probe: Probe): Float64Array {
    const { step, rest } = this;
    const { gradient, curvature } = probe.sums;
    step.fill(0);
    rest.set(gradient);
    for (const secant of this.secants) {
      const share = inner(rest, secant.change, this.quadrature);
      addScaled(rest, -share, secant.change);
      addScaled(step, -share, secant.step);
    }
    for (let j = 0; j < step.length; j++) if (curvature[j] > 0) step[j] -= rest[j] / curvature[j];
    return step;
  }

  /** Takes note of what the last proposal did. */
  learn(before: Probe, after: Probe): void {
    const { width } = before.problem;
    const oldest = this.secants.length === MEMORY ? this.secants.shift() : undefined;
    const { step, change } = oldest ?? { step: new Float64Array(width), change: new Float64Array(width) };
    step.set(this.step);
    change.set(after.sums.gradient);
    addScaled(change, -1, before.sums.gradient);
    for (const secant of this.secants) {
      const share = inner(change, secant.change, this.quadrature);
      addScaled(change, -share, secant.change);
      addScaled(step, -share, secant.step);
    }
    const length = Math.sqrt(inner(change, change, this.quadrature));
    if (!(length > 0)) return;
    for (let j = 0; j < width; j++) {
      step[j] /= length;
      change[j] /= length;
    }
    this.secants.push({ step, change });
  }
}
