module seifert/tools/goapi

go 1.26

require golang.org/x/exp v0.0.0-20260811152304-ee035b5b010f

require golang.org/x/tools v0.49.0 // indirect
