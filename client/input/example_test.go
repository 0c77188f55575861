package input_test

import (
	"context"
	"encoding/binary"
	"fmt"
	"log"

	"seifert/client/input"
)

func ExampleOpen() {
	source, err := input.Open(context.Background(), []string{"testdata/plain.npy", "testdata/half.mrcs"}, input.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer source.Close()
	fmt.Println(source.Rows(), source.Shape(), source.DType())

	raw, values := make([]byte, source.RowBytes()), make([]float32, 6)
	if err := source.ReadRows(raw, 6, 1); err != nil {
		log.Fatal(err)
	}
	if _, err := binary.Decode(raw, binary.LittleEndian, values); err != nil {
		log.Fatal(err)
	}
	fmt.Println(values, "is image", source.Origin(6).Index, "of", source.Origin(6).File)
	// Output:
	// 10 [2 3] float32
	// [2.5 3.5 4.5 5.5 6.5 7.5] is image 1 of testdata/half.mrcs
}

func ExampleDescribe() {
	opts := input.Options{Table: input.TableOptions{BaseColumns: []string{"f"}}}
	text, err := input.Describe(context.Background(), []string{"testdata/german.csv"}, opts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(text)
	// Output:
	// testdata/german.csv
	//   table in UTF-16, its columns separated by ";"
	//   line 1 names the columns: "a", "b", "c", "d", "e", "f"
	//   base points are in "f"
	//   the decimal mark is ','
	// rows:    5, each of shape 5, as float64
	// base:    carried by the input, 1 value a row
}
