// The view that can be turned: a parallel projection, painted from far to near.
(() => {
  "use strict";
  const data = JSON.parse(document.getElementById("view-data").textContent);
  const figure = document.querySelector("figure.view");
  const [canvas, tip, still] = ["canvas", ".tip", ".still"].map((s) => figure.querySelector(s));
  const control = Object.fromEntries([...figure.querySelectorAll("input")].map((i) => [i.name, i]));
  const pen = canvas.getContext("2d");
  if (!pen) return;

  const INK = "#1f2933", FADED = "#e3e7eb", MARGIN = 40, REACH = 9, MOST_LABELS = 500;
  const AXES = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
  const pieces = data.sorts.flatMap((sort) => sort.corners.map((corners, i) => ({
    corners, band: sort.bands[i], width: sort.widths[i], id: sort.ids[i],
    note: sort.notes[i], utilization: sort.utilization[i], order: 0,
  })));
  const byUse = [...pieces].sort((a, b) => b.utilization - a.utilization);
  const [faces, lines] = [false, true].map((isLine) => pieces.filter((p) => p.width > 0 === isLine));
  const points = [...data.points, ...data.supports];
  const [xs, ys, zs] = AXES.map(() => new Float64Array(points.length));
  const picture = document.createElement("canvas"); // Without the highlight, so pointing is cheap.
  let frame, scale, pan, width, height, chosen = null, isStale = true, isWaiting = false, rest = 0;

  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const cross = (a, b) => [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
  const mean = (values, corners) => corners.reduce((sum, c) => sum + values[c], 0) / corners.length;
  const isFaded = (piece) => piece.band < control.fade.valueAsNumber;

  function rotate(axis, angle) {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    frame = frame.map((v) => cross(axis, v).map((c, i) => v[i] * cos + c * sin + axis[i] * dot(axis, v) * (1 - cos)));
  }

  function turn(right, down) {
    rotate(AXES[data.up], frame[1][data.up] < -1e-6 ? right : -right);
    rotate(frame[0], -down);
  }

  function zoom(factor, x = width / 2, y = height / 2) {
    factor = Math.min(Math.max(scale * factor, 20), 1e6) / scale;
    scale *= factor;
    pan = [x + (pan[0] - x) * factor, y + (pan[1] - y) * factor];
  }

  function fit(newFrame) {
    [frame, scale, pan] = [newFrame, 1, [0, 0]];
    project();
    const [[left, right], [top, bottom]] = [xs, ys].map((v) => [v.reduce((a, b) => Math.min(a, b)), v.reduce((a, b) => Math.max(a, b))]);
    scale = Math.min((width - 2 * Math.max(MARGIN, 0.08 * width)) / (right - left + 1e-3), (height - 2 * MARGIN) / (bottom - top + 1e-3));
    pan = [(width - scale * (left + right)) / 2, (height - scale * (top + bottom)) / 2];
  }

  function lookAlong(axis) {
    const up = AXES[axis === data.up ? (axis + 2) % 3 : data.up];
    const right = AXES.find((each) => each !== up && each !== AXES[axis]);
    fit([right, up, cross(right, up)]);
  }

  function project() {
    points.forEach((point, i) => {
      xs[i] = pan[0] + scale * dot(point, frame[0]);
      ys[i] = pan[1] - scale * dot(point, frame[1]);
      zs[i] = dot(point, frame[2]);
    });
  }

  function trace(context, { corners }) {
    context.moveTo(xs[corners[0]], ys[corners[0]]);
    for (const corner of corners.slice(1)) context.lineTo(xs[corner], ys[corner]);
    if (corners.length > 2) context.closePath();
  }

  function label(context, text, x, y, color) {
    context.fillStyle = color;
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }

  function paint(isRough) {
    const context = picture.getContext("2d"), ratio = picture.width / width;
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.clearRect(0, 0, width, height);
    context.lineCap = lines.length > 2000 ? "butt" : "round";
    context.lineJoin = "round";
    context.beginPath();
    project();
    for (const sort of [faces, lines]) {
      for (const piece of sort) {
        const depth = mean(zs, piece.corners) - (isFaded(piece) ? 9 : 0);
        piece.order = isRough ? Math.round(depth * 8) + piece.band / 16 : depth;
      }
      if (sort === lines && faces.length) paintCasings(context);
      sort.sort((a, b) => a.order - b.order).forEach((piece, i) => {
        trace(context, piece);
        // Thin lines of one color, stroked together, are painted several times faster.
        if (isRough && piece.width && sort[i + 1]?.order === piece.order) return;
        context.strokeStyle = isFaded(piece) ? FADED : data.colors[piece.band];
        context.lineWidth = isRough || !piece.width ? 1 / ratio : Math.max(piece.width, 0.8);
        if (!piece.width) Object.assign(context, { fillStyle: context.strokeStyle }).fill();
        context.stroke();
        context.beginPath();
      });
    }
    context.fillStyle = INK;
    for (let i = data.points.length, size = data.supportSize; i < points.length; i++) {
      context.beginPath();
      for (const [x, y] of [[0, 0], [0.6, 1], [-0.6, 1]]) context.lineTo(xs[i] + x * size, ys[i] + y * size);
      context.fill();
    }
    paintLabels(context);
  }

  // A rib would vanish on a face of its own color.
  function paintCasings(context) {
    for (const piece of lines.filter((each) => !isFaded(each))) {
      trace(context, piece);
      Object.assign(context, { strokeStyle: INK, lineWidth: piece.width + 1.5 }).stroke();
      context.beginPath();
    }
  }

  function paintLabels(context) {
    Object.assign(context, { font: "12px sans-serif", textAlign: "center", textBaseline: "middle" });
    const axes = AXES.map((axis) => [dot(axis, frame[0]), -dot(axis, frame[1])]);
    Object.assign(context, { strokeStyle: "#8792a0", lineWidth: 1 });
    for (const [x, y] of axes) context.stroke(new Path2D(`M34 ${height - 34}l${18 * x} ${18 * y}`));
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 3 });
    axes.forEach(([x, y], i) => Math.hypot(x, y) > 0.1 && label(context, "xyz"[i], 34 + 26 * x, height - 34 + 26 * y, INK));

    const joints = control.joints.checked ? data.jointIds.map((id, i) => [id, xs[i] + 11, ys[i] - 10, INK]) : [];
    // Off center, so that the numbers of crossing diagonals miss each other.
    const members = lines.filter((p) => control.members.checked && p.id !== undefined && !isFaded(p)).map(
      ({ id, corners: [a, b] }) => [id, 0.62 * xs[a] + 0.38 * xs[b], 0.62 * ys[a] + 0.38 * ys[b], "#a04a00"]);
    const seen = [...joints, ...members].filter(([, x, y]) => x > 0 && x < width && y > 0 && y < height);
    if (seen.length > MOST_LABELS) label(context, "Zoom in to see the numbers", width / 2, 14, INK);
    else for (const each of seen) label(context, ...each);
  }

  function show() {
    isWaiting = false;
    if (isStale) paint(rest !== 0);
    isStale = false;
    const ratio = canvas.width / width;
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    pen.clearRect(0, 0, width, height);
    pen.drawImage(picture, 0, 0, width, height);
    if (!chosen) return;
    pen.beginPath();
    trace(pen, chosen);
    Object.assign(pen, { strokeStyle: "#ff9500", lineWidth: chosen.width + 6, lineCap: "round" }).stroke();
    Object.assign(pen, { strokeStyle: data.colors[chosen.band], lineWidth: Math.max(chosen.width, 1.5) }).stroke();
  }

  function request() {
    if (!isWaiting) requestAnimationFrame(show);
    isWaiting = true;
  }

  // A large model is painted roughly while it moves, and in full once it rests.
  function changed() {
    figure.classList.add("changed");
    choose(null);
    isStale = true;
    if (pieces.length < 2000) return;
    clearTimeout(rest);
    rest = setTimeout(() => { [rest, isStale] = [0, true]; request(); }, 250);
  }

  function choose(piece, x, y) {
    chosen = piece;
    tip.hidden = !piece;
    request();
    if (!piece) return;
    tip.textContent = piece.note;
    const place = (at, size, room) => Math.max(0, Math.min(at + size + 14 > room ? at - size - 14 : at + 14, room - size));
    tip.style.transform = `translate(${place(x, tip.offsetWidth, width)}px, ${place(y, tip.offsetHeight, height)}px)`;
  }

  function pieceAt(x, y) {
    let best = null, nearest = faces.length ? REACH / 2 : REACH;
    for (const piece of lines) {
      const [a, b] = piece.corners, dx = xs[b] - xs[a], dy = ys[b] - ys[a];
      const along = Math.min(Math.max(((x - xs[a]) * dx + (y - ys[a]) * dy) / (dx * dx + dy * dy || 1), 0), 1);
      const gap = Math.max(Math.hypot(xs[a] + along * dx - x, ys[a] + along * dy - y) - piece.width / 2, 0);
      if (gap <= nearest && !isFaded(piece)) [best, nearest] = [piece, gap]; // The later is in front.
    }
    const holds = ({ corners }) => corners.filter((a, i) => {
      const b = corners[(i + 1) % corners.length];
      return ys[a] > y !== ys[b] > y && x < xs[a] + ((y - ys[a]) * (xs[b] - xs[a])) / (ys[b] - ys[a]);
    }).length % 2;
    return best || faces.filter(holds).pop() || null;
  }

  function step(by) {
    const piece = byUse[chosen ? (byUse.indexOf(chosen) + by + byUse.length) % byUse.length : 0];
    if (piece) choose(piece, mean(xs, piece.corners), mean(ys, piece.corners));
  }

  function press(key, isShifted) {
    const arrow = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, -1], arrowdown: [0, 1] }[key];
    if (key === "n" || key === "p") step(key === "n" ? 1 : -1);
    else if (key === "escape") choose(null);
    else {
      if (arrow && isShifted) pan = pan.map((at, i) => at + 30 * arrow[i]);
      else if (arrow) turn(...arrow.map((sign) => (sign * Math.PI) / 24));
      else if (["+", "=", "-"].includes(key)) zoom(key === "-" ? 0.8 : 1.25);
      else if (["x", "y", "z"].includes(key)) lookAlong("xyz".indexOf(key));
      else if (key === "0" || key === "home") fit(data.frame);
      else return false;
      changed();
    }
    return true;
  }

  const pointers = new Map();
  let traveled = 0;
  const at = (event) => [event.offsetX, event.offsetY];
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    if (!pointers.size) traveled = 0;
    pointers.set(event.pointerId, at(event));
  };
  canvas.onpointermove = (event) => {
    const [x, y] = at(event), last = pointers.get(event.pointerId);
    if (!last) return choose(pieceAt(x, y), x, y);
    const moved = [x - last[0], y - last[1]];
    const other = [...pointers.values()].find((each) => each !== last);
    pointers.set(event.pointerId, [x, y]);
    traveled += Math.hypot(...moved);
    if (traveled < 4) return;
    if (other) {
      const apart = ([px, py]) => Math.hypot(px - other[0], py - other[1]) || 1;
      zoom(apart([x, y]) / apart(last), (last[0] + other[0]) / 2, (last[1] + other[1]) / 2);
      pan = pan.map((value, i) => value + moved[i] / 2);
    } else if (event.shiftKey || event.buttons > 1) pan = pan.map((value, i) => value + moved[i]);
    else turn(...moved.map((pixels) => pixels / 130));
    changed();
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    pointers.delete(event.pointerId);
    if (traveled < 4) choose(pieceAt(...at(event)), ...at(event));
  };
  canvas.onpointerleave = (event) => event.pointerType === "mouse" && choose(null);
  canvas.onkeydown = (event) => {
    const isShortcut = event.ctrlKey || event.metaKey || event.altKey;
    if (!isShortcut && press(event.key.toLowerCase(), event.shiftKey)) event.preventDefault();
  };
  canvas.addEventListener("wheel", (event) => {
    if (document.activeElement !== canvas && !event.ctrlKey) return; // The page scrolls past.
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), ...at(event));
    changed();
  }, { passive: false });
  for (const button of figure.querySelectorAll("button")) button.onclick = () => press(button.dataset.key);
  figure.oninput = () => {
    figure.querySelector("output").value = (control.fade.value / 10).toFixed(1);
    changed();
  };

  function resize() {
    if (!canvas.clientWidth || canvas.clientWidth === width || matchMedia("print").matches) return;
    width = canvas.clientWidth;
    height = Math.round(Math.max(320, Math.min(0.72 * innerHeight, 720, (width * still.viewBox.baseVal.height) / 1000 + 60)));
    for (const each of [canvas, picture]) [each.width, each.height] = [width, height].map((size) => Math.round(size * devicePixelRatio));
    fit(frame || data.frame);
    isStale = true;
    show();
  }

  control.joints.checked = data.isLabeled;
  control.joints.parentNode.hidden = !data.jointIds.length;
  control.members.parentNode.hidden = !lines.some((piece) => piece.id !== undefined);
  for (const each of figure.querySelectorAll(".tools, .help, canvas")) each.hidden = false;
  figure.classList.add("live");
  resize();
  addEventListener("resize", resize);
})();
