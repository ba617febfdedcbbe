/** Each node's state over time, as its distance from its own running mean in units of its running spread. */
export class ActivityView {
  /** @type {{mean: number, variance: number}[]} */
  #nodes = [];
  #image = new ImageData(1, 1);
  #frames = 0;
  #canvas;
  #columns;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {number} columns frames shown
   */
  constructor(canvas, columns) {
    this.#canvas = canvas;
    this.#columns = columns;
  }

  reset() {
    this.#nodes = [];
  }

  /** @param {number[]} states */
  add(states) {
    if (this.#nodes.length !== states.length) {
      this.#nodes = states.map((mean) => ({ mean, variance: 0 }));
      this.#image = new ImageData(this.#columns, states.length);
      this.#frames = 0;
    }
    const weight = 1 / Math.min(++this.#frames, this.#columns);
    const pixels = this.#image.data;
    pixels.copyWithin(0, 4);
    this.#nodes.forEach((node, row) => {
      const distance = (states[row] ?? 0) - node.mean;
      node.mean += weight * distance;
      node.variance += weight * (distance * distance - node.variance);
      const strength = (110 * Math.abs(distance)) / Math.sqrt(node.variance + 1e-18);
      pixels.set(
        distance > 0 ? [240, 130, 50, strength] : [50, 150, 225, strength],
        4 * ((row + 1) * this.#columns - 1),
      );
    });
  }

  draw() {
    this.#canvas.width = this.#image.width;
    this.#canvas.height = this.#image.height;
    this.#canvas.getContext("2d")?.putImageData(this.#image, 0, 0);
  }
}
