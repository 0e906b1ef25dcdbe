#let data = json(bytes(sys.inputs.data))
#let quiet = luma(70)

#set document(title: data.title, date: none)
#set text(lang: data.language, size: 8.5pt, hyphenate: false, ligatures: false)
#set par(leading: 0.4em)
// 3 × 7 labels of 63.5 × 38.1 mm, centred on the sheet.
#set page(paper: "a4", margin: (left: 7.21mm, top: 15.15mm, rest: 0mm))
#show regex("\S{12,}"): word => box(word.text.clusters().join(box()))

#let name(words) = {
  let length = words.clusters().len()
  text(if length <= 9 { 14pt } else if length <= 30 { 10pt } else { 6.5pt }, weight: "bold", words)
}

#let sticker(it) = if it != none {
  // The image has its own quiet zone.
  block(width: 100%, height: 100%, inset: (left: 1mm, right: 2.5mm, y: 2mm), clip: true, grid(
    columns: (32mm, 1fr),
    rows: 100%,
    align: horizon,
    link(it.address, image(bytes(it.svg), format: "svg", width: 32mm, alt: it.address)),
    stack(spacing: 6pt, text(7.5pt, quiet, upper(it.kind)), name(it.name), if it.name.len() <= 32 { it.about }),
  ))
}

#for sheet in data.labels.chunks(21) {
  pagebreak(weak: true)
  grid(columns: (63.5mm,) * 3, rows: 38.1mm, column-gutter: 2.54mm, ..sheet.map(sticker))
}
