" Syntax highlighting for blendc models.
if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8

syntax keyword blendDeclaration param attribute material pool product materials attributes
syntax keyword blendGoal require maximize maximise minimize minimise
syntax keyword blendKeyword inputs from direct of sheet ignore letters pseudo total
syntax match blendKeyword /\v<(one\ze\s+of|at\s+most|or\s+none|in\s+percent|decimal\s+(point|comma))>/
syntax keyword blendBuiltIn cost price volume usage fraction pooled revenue profit flow
syntax match blendNumber /\v(<\d+\.?\d*|\.\d+)([eE][-+]?\d+)?(\s*\%)?/
syntax match blendOperator /<=\|>=\|[-+*/^=≤≥−×·÷]/
syntax match blendName /"[^"]*"\|[“”„][^”“]*[”“]/
syntax match blendComment /#.*/ contains=@Spell

highlight default link blendDeclaration Type
highlight default link blendGoal Statement
highlight default link blendKeyword Keyword
highlight default link blendBuiltIn Identifier
highlight default link blendNumber Number
highlight default link blendOperator Operator
highlight default link blendName String
highlight default link blendComment Comment

let b:current_syntax = 'blend'
