package kernel

// An isa is an instruction set. A processor that runs one runs those before it too.
type isa int

const (
	portable isa = iota
	avx2
	avx512
)

// active is the instruction set in use. Only tests change it.
var active = detect()

// panelWidth is the number of columns in one tile of a product: two vectors.
func panelWidth() int { return 8 << active }

const maxPanelWidth = 8 << avx512
