// Follows jupyter_rfb's script, whose default export is `frameBuffer` here.

const TOOLS = [
  ['turn', 'Turn', 'v'],
  ['rectangle', 'Rectangle', 'b'],
  ['lasso', 'Lasso', 'l'],
  ['moving', 'Moving', 'm'],
  ['range', 'Range', 'x'],
  [null, 'Reset view', 'r'],
  [null, '?', '?']
]

function add (parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties))
}

export default () => {
  const frames = frameBuffer()
  let views = 0 // Counted here, as a page that is reloaded says no goodbye.

  function render ({ model, el }) {
    const root = add(el, 'div', { className: 'dotstack-live' })
    add(root, 'style', {
      textContent: `.${model.get('still')}, .jp-OutputArea-child:has(.${model.get('still')}):not(:has(.dotstack-live)) { display: none }`
    })
    const frame = add(root, 'div', { className: 'dotstack-frame' })
    const removeFrame = frames.render({ model, el: frame })

    // jupyter_rfb has just added the hidden field that takes this view's keys.
    const keys = document.getElementById('rendercanvas-focus-element-container').lastElementChild
    keys.addEventListener('keydown', (event) => {
      if (event.key === 'Tab') keys.blur()
      if (!(event.ctrlKey || event.metaKey || /^F\d/.test(event.key))) event.preventDefault()
    })

    const bar = add(root, 'div', { className: 'dotstack-tools' })
    const buttons = TOOLS.map(([, label, key]) => add(bar, 'button', {
      textContent: label,
      title: key === '?' ? 'List the keys' : `Key: ${key.toUpperCase()}`,
      onclick: () => {
        keys.focus({ preventScroll: true })
        model.send({ type: 'key_down', key, modifiers: [] })
      }
    }))
    const hint = add(bar, 'span')

    function update () {
      const [width, height] = model.get('pixels')
      const focused = document.activeElement === keys
      root.style.maxWidth = `${width}px`
      frame.style.aspectRatio = `${width} / ${height}`
      frame.style.minHeight = `${Math.min(height, 440)}px` // The list of keys fits.
      frame.classList.toggle('dotstack-focused', focused)
      frame.querySelector('img').style.cursor = model.get('tool') === 'turn' ? '' : 'crosshair'
      TOOLS.forEach(([tool], index) => {
        if (tool) buttons[index].setAttribute('aria-pressed', tool === model.get('tool'))
      })
      hint.className = model.get('problem') ? 'dotstack-problem' : ''
      hint.title = hint.textContent = model.get('problem') || (focused
        ? 'The wheel zooms. Click outside to scroll the page.'
        : 'Click the plot to use the wheel and keys.')
    }
    const changes = ['change:pixels', 'change:tool', 'change:problem']
    changes.forEach((change) => model.on(change, update))
    keys.onfocus = keys.onblur = update
    update()

    model.send({ type: 'views', count: ++views })
    return () => {
      changes.forEach((change) => model.off(change, update))
      keys.onfocus = keys.onblur = null
      root.remove()
      try {
        model.send({ type: 'views', count: --views })
        removeFrame()
      } catch { } // The kernel closed the widget first.
      keys.remove()
    }
  }

  return { initialize: frames.initialize, render }
}
