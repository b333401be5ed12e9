package layout_test

import (
	"fmt"
	"log"

	"github.com/lumen-lights/lumen/engine/layout"
)

func Example() {
	sign, err := layout.Grid(3, 2, layout.Wiring{Serpentine: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(sign.X, sign.Y)

	first, second := layout.Part{Layout: sign, Name: "left", Spacers: 1}, layout.Part{Layout: sign, Name: "right"}
	twins, err := layout.Join(first, second)
	if err != nil {
		log.Fatal(err)
	}
	right, _ := twins.Group("right")
	fmt.Println(right, twins.Dark, twins.Shape().Columns)
	// Output:
	// [0 0.5 1 1 0.5 0] [0 0 0 1 1 1]
	// [7 8 9 10 11 12] [6] 6
}
