<% if fragment -%>
// Fitted to a width of << width >> pt. It imports nothing.
<% else -%>
#set document(title: << title >>)
#set page(width: << paper_width >>pt, height: << paper_height >>pt, margin: << margin >>pt<% if not slides %>, numbering: "1"<% endif %>)
#set text(font: "New Computer Modern", size: << font_size >>pt)

<% endif -%>
#{
set text(
  font: ("New Computer Modern", "New Computer Modern Math"), size: << font_size >>pt,
  top-edge: 0.85em, bottom-edge: -0.35em, spacing: 0.278em, hyphenate: false,
)
set par(leading: 0pt, justify: false, first-line-indent: 0pt)
show math.equation: set text(top-edge: 0.85em, bottom-edge: -0.35em)

let key(word) = text(weight: "bold", word)
let var(word) = text(style: "italic", word)
let low(body) = sub(typographic: false, size: 0.7em, baseline: 0.15em, body)
let high(body) = super(typographic: false, size: 0.7em, body)
let blank(width) = box(width: width, height: 1.15em, baseline: 0.33em, stroke: 0.3pt + gray)

// A tree is a list of statements, premises first. `infer` takes the number of its premises,
// or the number in each row of them.
let infer(rows, body, label: none, bar: true, ink: black) = (
  rows: if rows == 0 { () } else if type(rows) == int { (rows,) } else { rows },
  body: text(fill: ink, body),
  label: if label != none { text(size: << label_size >>pt, fill: ink, label) },
  bar: bar,
  ink: ink,
)
let hypo = infer.with(0, bar: false)

// Everything is placed in one box, so that no depth of tree nests any content.
let prooftree(..statements) = context {
  let em = text.size
  let (gap, row-gap, label-gap, bar-height) = (1.5 * em, 0.6 * em, 0.3 * em, 0.4 * em)
  let placed(x, y, size, body) = (x: x, y: y, body: box(width: size.width + em, align(left, body)))
  let moved(items, x, y) = items.map(item => (..item, x: item.x + x, y: item.y + y))
  let done = ()
  for step in statements.pos() {
    let rows = ()
    for count in step.rows.rev() {
      rows.insert(0, done.slice(done.len() - count))
      done = done.slice(0, done.len() - count)
    }
    let row-width(row) = row.map(tree => tree.width + gap).sum() - gap
    let above = calc.max(0pt, ..rows.map(row-width))
    let (items, y) = ((), 0pt)
    for row in rows {
      y += calc.max(..row.map(tree => tree.height)) + if y > 0pt { row-gap } else { 0pt }
      let x = (above - row-width(row)) / 2
      for tree in row {
        items += moved(tree.items, x, y - tree.height)
        x += tree.width + gap
      }
    }
    let (start, end) = if rows.len() == 1 {
      (rows.first().first().start, above - rows.first().last().width + rows.first().last().end)
    } else { (0pt, above) }
    let size = measure(step.body)
    let x = (start + end - size.width) / 2
    let (start, end) = (calc.min(start, x), calc.max(end, x + size.width))
    let (least, most) = (calc.min(0pt, start), calc.max(above, end))
    let middle = y + bar-height / 2
    if step.bar {
      items.push((x: start, y: middle, body: line(length: end - start, stroke: 0.04 * em + step.ink)))
    }
    if step.label != none {
      let size = measure(step.label)
      let x = <% if labels_left %>start - label-gap - size.width<% else %>end + label-gap<% endif %>
      items.push(placed(x, middle - size.height / 2, size, step.label))
      (least, most) = (calc.min(least, x), calc.max(most, x + size.width))
    }
    if step.bar or rows.len() > 0 { y += bar-height }
    items.push(placed(x, y, size, step.body))
    done.push((
      items: moved(items, -least, 0pt), width: most - least, height: y + size.height,
      start: x - least, end: x + size.width - least,
    ))
  }
  let tree = done.last()
  box(width: tree.width, height: tree.height, {
    for item in tree.items { place(top + left, dx: item.x, dy: item.y, item.body) }
  })
}

let display(name: none, beside: true, ..trees) = block(width: 100%, breakable: false, above: 1.6em, below: 0.8em, {
  if name != none and beside { place(horizon + left, name + ":") }
  if name != none and not beside { block(below: 0pt, name + ":") }
  align(center, grid(columns: trees.pos().len(), column-gutter: 2.5em, align: bottom, ..trees))
})
let prose(..lines) = block(above: 1.6em, below: 0.8em, sticky: true, lines.pos().join(linebreak()))
let tabbed(..lines) = for cells in lines.pos() {
  block(width: 100%, height: 1.4em, spacing: 0pt, breakable: false, {
    for (x, cell) in cells { place(dx: x, cell) }
  })
}
<% for block in blocks %>
<< block.markup >>
<% endfor -%>
}
